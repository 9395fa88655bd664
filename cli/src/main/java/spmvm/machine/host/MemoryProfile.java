package spmvm.machine.host;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Measured bandwidths, and the last-level cache that goes with them.
 *
 * @param cacheBytes null if the ladder shows no step and the system names no size
 * @param ladder the read bandwidth over ascending working sets
 * @param reportedCacheBytes what the system or driver says, if anything
 */
public record MemoryProfile(
        double readGBs,
        double copyGBs,
        @Nullable Long cacheBytes,
        @Nullable CacheSource cacheSource,
        @Nullable Long reportedCacheBytes,
        List<Rung> ladder) {
    /** A reported size stands if the ladder finds it within this factor. */
    private static final double PLAUSIBLE_FACTOR = 2.9;

    public record Rung(long bytes, double readGBs) {}

    public enum CacheSource {
        SYSTEM,
        LADDER,
        LOADS;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** The top rung is memory. Either size is 0 if it is not known. */
    static MemoryProfile of(List<Rung> ladder, double copyGBs, long measuredBytes, long reportedBytes) {
        boolean reportStands = measuredBytes == 0
                || (reportedBytes <= PLAUSIBLE_FACTOR * measuredBytes
                        && measuredBytes <= PLAUSIBLE_FACTOR * reportedBytes);
        long cache = reportStands ? reportedBytes : measuredBytes;
        return new MemoryProfile(
                ladder.getLast().readGBs(),
                copyGBs,
                cache == 0 ? null : cache,
                cache == 0 ? null : reportStands ? CacheSource.SYSTEM : CacheSource.LADDER,
                reportedBytes == 0 ? null : reportedBytes,
                ladder);
    }

    /**
     * For a CPU, with the size that timed loads have found, or with 0 if they cannot be timed. The ladder then counts only
     * where it finds less than is reported, since a cache that keeps part of a larger working set misleads it.
     */
    MemoryProfile withTimedCache(long timedBytes) {
        long reported = Objects.requireNonNullElse(reportedCacheBytes, 0L);
        long ofLadder = Objects.requireNonNullElse(cacheBytes, 0L);
        long found = timedBytes > 0 ? timedBytes : reported > 0 ? Math.min(reported, ofLadder) : ofLadder;
        MemoryProfile judged = of(ladder, copyGBs, found, reported);
        boolean byLoads = timedBytes > 0 && judged.cacheSource == CacheSource.LADDER;
        return byLoads
                ? new MemoryProfile(readGBs, copyGBs, timedBytes, CacheSource.LOADS, reportedCacheBytes, ladder)
                : judged;
    }

    /** The paper's b: the better of its two benchmarks. */
    public double bandwidthGBs() {
        return Math.max(readGBs, copyGBs);
    }

    public double peakGBs() {
        return ladder.stream().mapToDouble(Rung::readGBs).max().orElse(readGBs);
    }

    boolean seemsSound() {
        return readGBs > 0
                && copyGBs > 0
                && Double.isFinite(bandwidthGBs())
                && (cacheBytes == null || cacheBytes > 0)
                && !ladder.isEmpty();
    }
}
