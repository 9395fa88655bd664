package spmvm.cpu.latency;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import spmvm.kernel.XSampler;
import spmvm.support.Indices;
import spmvm.support.UnavailableException;

/**
 * How the times of loads from the last-level cache differ from those of loads from memory, on this machine. All times
 * are counted from that of a load from the nearest cache.
 *
 * @param thresholdNanos a load that takes longer is called slow
 * @param falseSlow the share of the loads from the cache that are slow
 * @param falseFast the share of the loads from memory that are not
 */
public record Latencies(
        double cacheNanos, double memoryNanos, double thresholdNanos, double falseSlow, double falseFast) {
    private static final double MOST_FALSE_SLOW = 0.05;
    private static final double MOST_FALSE_FAST = 0.1;

    /** A load that takes this many times as long as memory was interrupted, and tells nothing. */
    private static final double INTERRUPTED = 20;

    /**
     * From the times of loads whose source is known. Throws {@link UnavailableException} with the cause if they cannot be
     * told apart.
     */
    public static Latencies of(double[] fromCache, double[] fromMemory, long tickNanos) {
        double[] fast = Arrays.stream(fromCache).sorted().toArray();
        double[] slow = Arrays.stream(fromMemory).sorted().toArray();
        double cache = fast[fast.length / 2];
        double memory = slow[slow.length / 2];
        // A busy memory system delays loads from the cache, and makes none from memory faster. So the threshold lies
        // as high as the loads from memory allow.
        double quickestMemory = slow[slow.length / 20];
        double threshold = Math.min(Math.nextDown(quickestMemory), cache + 0.8 * (quickestMemory - cache));
        Latencies found =
                new Latencies(cache, memory, threshold, shareAbove(fast, threshold), 1 - shareAbove(slow, threshold));
        if (found.falseSlow <= MOST_FALSE_SLOW && found.falseFast <= MOST_FALSE_FAST) {
            return found;
        }

        throw new UnavailableException(
                2 * tickNanos > memory - cache && tickNanos > 30
                        ? "the clock ticks only every " + tickNanos + " ns, which is too coarse to time one load"
                        : String.format(
                                Locale.ROOT,
                                "loads from the cache (%.0f ns) and from memory (%.0f ns) overlap in their times",
                                cache,
                                memory));
    }

    private static double shareAbove(double[] sorted, double threshold) {
        return 1 - (double) Indices.firstWhere(sorted.length, i -> sorted[i] > threshold) / sorted.length;
    }

    /** The share of some loads that seem to come from memory. */
    public double slowShare(List<XSampler.Load> loads) {
        return loads.stream()
                .filter(load -> load.nanos() < INTERRUPTED * memoryNanos)
                .mapToDouble(load -> load.nanos() > thresholdNanos ? 1 : 0)
                .average()
                .orElse(0);
    }

    /** The bytes that came from memory, of those that the loads stand for. Noise can make it slightly negative. */
    public double bytesFromMemory(List<XSampler.Load> loads) {
        double all = 0;
        double timed = 0;
        double slow = 0;
        for (XSampler.Load load : loads) {
            all += load.bytes();
            if (load.nanos() < INTERRUPTED * memoryNanos) {
                timed += load.bytes();
                slow += load.nanos() > thresholdNanos ? load.bytes() : 0;
            }
        }
        return timed == 0 ? 0 : all * (slow / timed - falseSlow) / (1 - falseSlow - falseFast);
    }
}
