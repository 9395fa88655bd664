package spmvm.machine;

import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import spmvm.io.Terminal;
import spmvm.support.UnavailableException;

/**
 * The bandwidth and cache that the model uses: measured or given, and null where neither.
 *
 * @param peakGBs the fastest reading of any working set, which came from a near cache
 * @param ownCacheBytes the part of the cache that falls to this process
 */
public record MemorySystem(
        @Nullable Double bandwidthGBs,
        @Nullable Double readGBs,
        @Nullable Double copyGBs,
        @Nullable Double peakGBs,
        @Nullable Long cacheBytes,
        long ownCacheBytes) {
    public static final MemorySystem UNKNOWN = new MemorySystem(null, null, null, null, null, 0);

    /** What is given, and for the rest, what is measured. */
    public static MemorySystem of(
            @Nullable Double bandwidthGBs,
            @Nullable Long cacheBytes,
            Terminal terminal,
            Supplier<MemoryProfile> measurement) {
        if (bandwidthGBs == null || cacheBytes == null) {
            try {
                MemoryProfile measured = measurement.get();
                Long cache = cacheBytes == null ? measured.cacheBytes() : cacheBytes;
                return new MemorySystem(
                        Objects.requireNonNullElse(bandwidthGBs, measured.bandwidthGBs()),
                        measured.readGBs(),
                        measured.copyGBs(),
                        measured.peakGBs(),
                        cache,
                        Objects.requireNonNullElse(cache, 0L));
            } catch (UnavailableException unmeasurable) {
                terminal.warn("no roofline or simulated alpha: " + unmeasurable.getMessage());
            }
        }
        return new MemorySystem(bandwidthGBs, null, null, null, cacheBytes, Objects.requireNonNullElse(cacheBytes, 0L));
    }

    public boolean holds(long bytes) {
        return cacheBytes != null && bytes <= cacheBytes;
    }
}
