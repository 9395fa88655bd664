package spmvm.machine;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Measured bandwidths, and the last-level cache that goes with them.
 *
 * @param ladder the read bandwidth over ascending working sets
 * @param reportedCacheBytes what the system or driver says, if anything
 */
public record MemoryProfile(
        double readGBs,
        double copyGBs,
        long cacheBytes,
        CacheSource cacheSource,
        @Nullable Long reportedCacheBytes,
        List<Rung> ladder) {
    /** A working set counts as cached while it streams this much faster than memory. */
    private static final double CACHED_SPEEDUP = 1.4;
    /** A reported size stands if the ladder finds it within this factor. */
    private static final double PLAUSIBLE_FACTOR = 2.9;

    public record Rung(long bytes, double readGBs) {}

    public enum CacheSource {
        SYSTEM,
        LADDER;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** The top rung is memory. {@code reportedBytes} is 0 if unknown. */
    static MemoryProfile of(List<Rung> ladder, double copyGBs, long reportedBytes) {
        double memory = ladder.getLast().readGBs();
        long effective = ladder.stream()
                .filter(rung -> rung.readGBs() >= CACHED_SPEEDUP * memory)
                .mapToLong(Rung::bytes)
                .max()
                .orElse(ladder.getFirst().bytes());
        boolean plausible =
                reportedBytes <= PLAUSIBLE_FACTOR * effective && effective <= PLAUSIBLE_FACTOR * reportedBytes;
        return new MemoryProfile(
                memory,
                copyGBs,
                plausible ? reportedBytes : effective,
                plausible ? CacheSource.SYSTEM : CacheSource.LADDER,
                reportedBytes == 0 ? null : reportedBytes,
                ladder);
    }

    /** The paper's b: the better of its two benchmarks. */
    public double bandwidthGBs() {
        return Math.max(readGBs, copyGBs);
    }

    boolean seemsSound() {
        return readGBs > 0 && copyGBs > 0 && Double.isFinite(bandwidthGBs()) && cacheBytes > 0 && !ladder.isEmpty();
    }
}
