package spmvm.kernel;

import org.jspecify.annotations.Nullable;

/**
 * What a back end spent before the first product. A step that it does not have is null.
 *
 * @param uploadSeconds copying the matrix to the device, or on the CPU into the memory of the threads that multiply it
 * @param compileSeconds building the loops or the device's program
 * @param analysisSeconds a library's own inspection and conversion of the matrix
 * @param trialSeconds building and timing other forms of the loops
 */
public record SetupTimes(
        @Nullable Double uploadSeconds,
        @Nullable Double compileSeconds,
        @Nullable Double analysisSeconds,
        @Nullable Double trialSeconds) {
    /** For a back end that times none of these steps. */
    public static final SetupTimes NONE = new SetupTimes(null, null, null);

    /** For a back end without trials. */
    public SetupTimes(
            @Nullable Double uploadSeconds, @Nullable Double compileSeconds, @Nullable Double analysisSeconds) {
        this(uploadSeconds, compileSeconds, analysisSeconds, null);
    }
}
