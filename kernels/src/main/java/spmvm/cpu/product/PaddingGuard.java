package spmvm.cpu.product;

import spmvm.kernel.Warning;
import spmvm.matrix.Precision;

/** For formats that fill gaps with zeros. A zero times an infinity in x would spoil a row, so such an x needs a slow loop. */
public record PaddingGuard(String format, Precision precision) {
    /** No entry is stored as −0, so padding can be told from an explicit zero. */
    public static final double PADDING = -0.0;

    /** A value as it is stored: adding 0 turns −0 into 0. */
    public static double asEntry(double value) {
        return value + 0.0;
    }

    public static boolean isPadding(double value) {
        return Double.doubleToRawLongBits(value) == Double.doubleToRawLongBits(PADDING);
    }

    /** Whether the usual loops multiply elements {@code [from, to)} of this x rightly. */
    boolean allows(double[] x, int from, int to) {
        int checked = from;
        if (precision == Precision.DOUBLE) {
            // A finite sum has only finite terms, and adding is several times as fast as testing each.
            double sum = 0;
            int i = from;
            for (; i < to - 7; i += 8) {
                sum += ((x[i] + x[i + 1]) + (x[i + 2] + x[i + 3])) + ((x[i + 4] + x[i + 5]) + (x[i + 6] + x[i + 7]));
            }
            checked = Double.isFinite(sum) ? i : from;
        }
        while (checked < to && precision.isFinite(x[checked])) {
            checked++;
        }
        return checked == to;
    }

    Warning warning() {
        return Warning.Kind.SLOW_CODE.of("x is not finite, so " + format + " runs a slow scalar loop");
    }
}
