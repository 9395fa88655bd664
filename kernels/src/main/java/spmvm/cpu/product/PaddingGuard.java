package spmvm.cpu.product;

import java.util.Arrays;
import spmvm.cpu.loop.Job;
import spmvm.cpu.loop.Plan;
import spmvm.kernel.Warning;
import spmvm.matrix.Precision;
import spmvm.support.Parallel;

/**
 * For formats that fill gaps with zeros. A zero times an infinity in x would spoil a row, so such an x needs a slow loop.
 *
 * @param skippingPadding multiplies a range of units without their padding
 */
public record PaddingGuard(String format, Precision precision, Parallel.RangeTask skippingPadding) {
    /** No entry is stored as −0, so padding can be told from an explicit zero. */
    public static final double PADDING = -0.0;

    /** A value as it is stored: adding 0 turns −0 into 0. */
    public static double asEntry(double value) {
        return value + 0.0;
    }

    public static boolean isPadding(double value) {
        return Double.compare(value, PADDING) == 0;
    }

    /** Whether the usual loops multiply this x rightly. */
    boolean allows(double[] x) {
        if (x.length >= Placement.FEWEST_SHARED_ELEMENTS) {
            return Arrays.stream(x).parallel().allMatch(precision::isFinite);
        }
        // Under MPI this runs in every product, on the entries that other ranks have sent.
        boolean isFinite = true;
        for (double element : x) {
            isFinite &= precision.isFinite(element);
        }
        return isFinite;
    }

    Job jobFor(Plan.Task task) {
        return _ -> skippingPadding.run(task.fromUnit(), task.toUnit());
    }

    Warning warning() {
        return Warning.Kind.SLOW_CODE.of("x is not finite, so " + format + " runs a slow scalar loop");
    }
}
