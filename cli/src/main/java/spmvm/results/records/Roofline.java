package spmvm.results.records;

import org.jspecify.annotations.Nullable;

/**
 * The modelled bound for a record.
 *
 * @param bytesPerFlop the code balance at the ideal α
 * @param gflops the bandwidth over that balance
 * @param fraction of that bound which was reached; null in cache, where it does not apply
 * @param readFraction the bytes that the model reads in a second, over the read bandwidth; null in cache too
 * @param gflopsAtAlpha the bound at the record's own α
 * @param cacheBytes the sum of the last-level caches
 * @param caches their number
 */
public record Roofline(
        @Nullable Double bandwidthGBs,
        @Nullable Double bytesPerFlop,
        @Nullable Double gflops,
        @Nullable Double fraction,
        @Nullable Double readFraction,
        @Nullable Boolean inCache,
        @Nullable Double gflopsAtAlpha,
        @Nullable Double readGBs,
        @Nullable Double copyGBs,
        @Nullable Long cacheBytes,
        @Nullable Integer caches,
        @Nullable Long workingSetBytes) {
    public static final Roofline NONE = Blank.of(Roofline.class);
}
