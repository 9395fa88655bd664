package spmvm.result;

import org.jspecify.annotations.Nullable;
import spmvm.kernel.SetupTimes;

/** A record's format, and what it cost to set up. See {@link SetupTimes} for the last three. */
public record Storage(
        @Nullable Double beta,
        @Nullable Long storedBytes,
        @Nullable Double conversionSeconds,
        @Nullable Double uploadSeconds,
        @Nullable Double compileSeconds,
        @Nullable Double analysisSeconds) {
    public static final Storage NONE = new Storage(null, null, null, null, null, null);

    public static Storage of(double beta, long storedBytes, double conversionSeconds, SetupTimes setup) {
        return new Storage(
                beta,
                storedBytes,
                conversionSeconds,
                setup.uploadSeconds(),
                setup.compileSeconds(),
                setup.analysisSeconds());
    }
}
