package spmvm.result;

import org.jspecify.annotations.Nullable;

/**
 * The modelled bound for a record.
 *
 * @param bytesPerFlop the code balance at the ideal α
 * @param gflops the bandwidth over that balance
 * @param fraction of that bound which was reached; null in cache, where it does not apply
 * @param gflopsAtAlpha the bound at the record's own α
 */
public record Roofline(
        @Nullable Double bandwidthGBs,
        @Nullable Double bytesPerFlop,
        @Nullable Double gflops,
        @Nullable Double fraction,
        @Nullable Boolean inCache,
        @Nullable Double gflopsAtAlpha,
        @Nullable Double readGBs,
        @Nullable Double copyGBs,
        @Nullable Long cacheBytes,
        @Nullable Long workingSetBytes) {
    public static final Roofline NONE = new Roofline(null, null, null, null, null, null, null, null, null, null);
}
