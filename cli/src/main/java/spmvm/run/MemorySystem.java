package spmvm.run;

import org.jspecify.annotations.Nullable;

/** The bandwidth and cache that the model uses: measured or given, and null where neither. */
public record MemorySystem(
        @Nullable Double bandwidthGBs,
        @Nullable Double readGBs,
        @Nullable Double copyGBs,
        @Nullable Long cacheBytes) {
    public static final MemorySystem UNKNOWN = new MemorySystem(null, null, null, null);

    public boolean holds(long bytes) {
        return cacheBytes != null && bytes <= cacheBytes;
    }
}
