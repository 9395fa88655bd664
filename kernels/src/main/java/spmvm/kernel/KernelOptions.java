package spmvm.kernel;

import spmvm.matrix.Precision;

/**
 * How to run a product. A back end passes over the options that it has no use for.
 *
 * @param alongRows for CRS: share each row among vector lanes or work-items
 * @param threadsPerRow the paper's T, on OpenCL
 * @param workGroupSize on OpenCL; lowered to what the device allows
 */
public record KernelOptions(
        Precision precision,
        int threads,
        Schedule schedule,
        Variant variant,
        boolean alongRows,
        int threadsPerRow,
        int workGroupSize) {
    public static final int DEFAULT_WORK_GROUP_SIZE = 256;

    public KernelOptions {
        if (threads < 1 || threadsPerRow < 1 || workGroupSize < 1) {
            throw new IllegalArgumentException("threads, threads per row and the work-group size must be positive");
        }
    }

    /** Double precision on all usable cores. */
    public static KernelOptions defaults() {
        return new KernelOptions(
                Precision.DOUBLE,
                Runtime.getRuntime().availableProcessors(),
                Schedule.STATIC,
                Variant.AUTO,
                false,
                1,
                DEFAULT_WORK_GROUP_SIZE);
    }

    public KernelOptions withPrecision(Precision value) {
        return new KernelOptions(value, threads, schedule, variant, alongRows, threadsPerRow, workGroupSize);
    }

    public KernelOptions withThreads(int value) {
        return new KernelOptions(precision, value, schedule, variant, alongRows, threadsPerRow, workGroupSize);
    }

    public KernelOptions withSchedule(Schedule value) {
        return new KernelOptions(precision, threads, value, variant, alongRows, threadsPerRow, workGroupSize);
    }

    public KernelOptions withVariant(Variant value) {
        return new KernelOptions(precision, threads, schedule, value, alongRows, threadsPerRow, workGroupSize);
    }

    public KernelOptions withAlongRows(boolean value) {
        return new KernelOptions(precision, threads, schedule, variant, value, threadsPerRow, workGroupSize);
    }

    public KernelOptions withWorkItems(int perRow, int perGroup) {
        return new KernelOptions(precision, threads, schedule, variant, alongRows, perRow, perGroup);
    }
}
