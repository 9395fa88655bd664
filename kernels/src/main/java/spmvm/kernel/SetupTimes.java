package spmvm.kernel;

import org.jspecify.annotations.Nullable;

/**
 * What a back end spent before the first product. A step that it does not have is null.
 *
 * @param uploadSeconds copying the matrix to the device, or on the CPU into the memory of the threads that multiply it
 * @param compileSeconds building the device's program
 * @param analysisSeconds a library's own inspection and conversion of the matrix
 */
public record SetupTimes(
        @Nullable Double uploadSeconds,
        @Nullable Double compileSeconds,
        @Nullable Double analysisSeconds) {
    public static final SetupTimes NONE = new SetupTimes(null, null, null);
}
