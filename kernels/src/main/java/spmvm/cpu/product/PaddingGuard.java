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
        return precision.areFinite(x, from, to);
    }

    Warning warning() {
        return Warning.Kind.SLOW_CODE.of("x is not finite, so " + format + " runs a slow scalar loop");
    }
}
