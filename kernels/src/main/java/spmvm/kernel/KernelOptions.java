package spmvm.kernel;

import spmvm.matrix.Precision;

/**
 * How to run a product. A back end passes over the options that it has no use for.
 *
 * @param alongRows for CRS: share each row among vector lanes or work-items
 * @param threadsPerRow the paper's T, on OpenCL
 * @param workGroupSize on OpenCL; lowered to what the device allows
 * @param vectors how many vectors are multiplied at once; see {@link Operation}
 * @param complex whether values are complex; a matrix without imaginary parts then has zeros for them
 */
public record KernelOptions(
        Precision precision,
        int threads,
        Schedule schedule,
        Variant variant,
        boolean alongRows,
        int threadsPerRow,
        int workGroupSize,
        int vectors,
        boolean complex) {
    public static final int DEFAULT_WORK_GROUP_SIZE = 256;

    public KernelOptions {
        if (threads < 1 || threadsPerRow < 1 || workGroupSize < 1 || vectors < 1) {
            throw new IllegalArgumentException(
                    "threads, threads per row, the work-group size and vectors must be positive");
        }
    }

    /** For a single real vector. */
    public KernelOptions(
            Precision precision,
            int threads,
            Schedule schedule,
            Variant variant,
            boolean alongRows,
            int threadsPerRow,
            int workGroupSize) {
        this(precision, threads, schedule, variant, alongRows, threadsPerRow, workGroupSize, 1, false);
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

    public Operation operation() {
        return new Operation(precision, complex, vectors);
    }

    public KernelOptions withOperation(Operation value) {
        return new KernelOptions(
                value.precision(),
                threads,
                schedule,
                variant,
                alongRows,
                threadsPerRow,
                workGroupSize,
                value.vectors(),
                value.complex());
    }

    public KernelOptions withPrecision(Precision value) {
        return withOperation(new Operation(value, complex, vectors));
    }

    public KernelOptions withVectors(int value) {
        return withOperation(new Operation(precision, complex, value));
    }

    public KernelOptions withComplex(boolean value) {
        return withOperation(new Operation(precision, value, vectors));
    }

    public KernelOptions withThreads(int value) {
        return new KernelOptions(
                precision, value, schedule, variant, alongRows, threadsPerRow, workGroupSize, vectors, complex);
    }

    public KernelOptions withSchedule(Schedule value) {
        return new KernelOptions(
                precision, threads, value, variant, alongRows, threadsPerRow, workGroupSize, vectors, complex);
    }

    public KernelOptions withVariant(Variant value) {
        return new KernelOptions(
                precision, threads, schedule, value, alongRows, threadsPerRow, workGroupSize, vectors, complex);
    }

    public KernelOptions withAlongRows(boolean value) {
        return new KernelOptions(
                precision, threads, schedule, variant, value, threadsPerRow, workGroupSize, vectors, complex);
    }

    public KernelOptions withWorkItems(int perRow, int perGroup) {
        return new KernelOptions(precision, threads, schedule, variant, alongRows, perRow, perGroup, vectors, complex);
    }
}
