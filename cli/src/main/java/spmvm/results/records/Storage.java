package spmvm.results.records;

import org.jspecify.annotations.Nullable;

/**
 * A record's format, and what it cost to set up.
 *
 * @param uploadSeconds copying the matrix to the device, or into the memory of the threads that multiply it
 * @param analysisSeconds a library's own inspection and conversion of the matrix
 * @param localShare of the matrix and y, the share that lies on the NUMA node of the thread that uses it
 * @param threadBalance a thread's mean work over the greatest, if all threads are equally fast
 * @param scratchBytes the buffers that a product uses beside the format, x and y
 * @param longestChain on a device, the most entries that one work-item sums in turn
 * @param asymmetry if one triangle is stored, the greatest share of its Σ|a| by which that changes a row
 *
 * @param valueGain how many times as many bytes a product would move if every value were stored in full
 */
public record Storage(
        @Nullable Double beta,
        @Nullable Long storedBytes,
        @Nullable Double conversionSeconds,
        @Nullable Double uploadSeconds,
        @Nullable Double compileSeconds,
        @Nullable Double analysisSeconds,
        @Nullable Double transposeSeconds,
        @Nullable Double localShare,
        @Nullable Double threadBalance,
        @Nullable Long scratchBytes,
        @Nullable Integer longestChain,
        @Nullable Double trialSeconds,
        @Nullable Double valueGain,
        @Nullable Double asymmetry) {
    public static final Storage NONE = Blank.of(Storage.class);
}
