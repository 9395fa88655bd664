package spmvm.machine.host;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import spmvm.kernel.MemoryStreams;
import spmvm.machine.io.Text;
import spmvm.support.UnavailableException;

/**
 * Runs the bandwidth benchmarks. A bandwidth is the best of a few passes, since noise only slows a stream. The cache's
 * size is the median of what each pass shows by itself. All readings move equally many bytes, or the short ones would
 * slip between the disturbances that the long ones meet.
 */
public final class BandwidthLadder {
    private static final long LOWEST_RUNG = 512 << 10;
    private static final long SMALLEST_TOP = 1L << 30;
    /** Less is over before a barrier is. */
    private static final long LOWEST_RUNG_PER_THREAD = 128 << 10;

    /** Several times the caches that a core has to itself, and its part of the shared one. */
    private static final long SMALLEST_TOP_PER_THREAD = 24 << 20;

    private static final int PASSES = 5;
    private static final double LONGEST_SECONDS = 12;

    /** A device's speed is first judged from a stream of this size. */
    private static final long SPEED_CHECK_BYTES = 4 << 20;

    /** A working set counts as cached while it streams this much faster than memory. */
    private static final double CACHED_SPEEDUP = 1.4;

    /** Most passes must agree on the cache within the first factor, and on the bandwidth within the second. */
    private static final double CACHE_AGREEMENT = 2;

    private static final double BANDWIDTH_AGREEMENT = 1.3;

    /** A profile, and why it should serve this run only. */
    public record Measurement(MemoryProfile profile, Optional<String> doubt) {

        /** A doubtful size of the cache gives way to a reported one. Without that it stands, or there would be no α. */
        Measurement doubted(String reason) {
            Long reported = profile.reportedCacheBytes();
            MemoryProfile kept =
                    reported == null ? profile : MemoryProfile.of(profile.ladder(), profile.copyGBs(), 0, reported);
            return new Measurement(kept, Optional.of(reason));
        }
    }

    private BandwidthLadder() {}

    /** A working set that no cache holds, within what can be allocated; or an {@link UnavailableException}. */
    public static long topBytes(long reportedCacheBytes, int threads, LongUnaryOperator availableUpTo) {
        long forTeam = Math.max(SMALLEST_TOP, threads * SMALLEST_TOP_PER_THREAD);
        long wanted = Math.max(forTeam, 4 * reportedCacheBytes);
        // A quarter is left for what the process allocates meanwhile.
        long top = Math.min(wanted, availableUpTo.applyAsLong(wanted / 3 * 4 + 4) / 4 * 3);
        if (top < Math.max(forTeam / 4, Math.min(forTeam, 2 * reportedCacheBytes))) {
            throw new UnavailableException(
                    "there is too little memory to measure the bandwidth; give --bandwidth and --cache-size");
        }
        return top;
    }

    /** Throws {@link UnavailableException} unless a stream on a few megabytes shows that a pass would end in time. */
    public static void requireSpeed(LongFunction<MemoryStreams> streams, long topBytes) {
        try (MemoryStreams small = streams.apply(SPEED_CHECK_BYTES)) {
            double rate = Math.max(small.read(SPEED_CHECK_BYTES, 1), small.read(SPEED_CHECK_BYTES, 8));
            if (sizes(topBytes, 1).length * topBytes / rate > LONGEST_SECONDS) {
                throw new UnavailableException(Text.format(
                        "the device streams only %.2f GB/s, so its bandwidth benchmark would take too long; give --bandwidth and --cache-size",
                        rate / 1e9));
            }
        }
    }

    private static long[] sizes(long topBytes, int threads) {
        return LongStream.concat(
                        IntStream.iterate(0, step -> rungBytes(step) <= topBytes / 2, step -> step + 1)
                                .mapToLong(BandwidthLadder::rungBytes)
                                .filter(bytes -> bytes >= threads * LOWEST_RUNG_PER_THREAD),
                        LongStream.of(topBytes))
                .toArray();
    }

    /** Ends early where the time is up. That goes by the readings, on which processes that measure together agree. */
    public static Measurement measure(MemoryStreams streams, long topBytes, long reportedCacheBytes, int threads) {
        long[] sizes = sizes(topBytes, threads);
        int top = sizes.length - 1;
        List<double[]> passes = new ArrayList<>();
        double copy = 0;
        for (double seconds = 0;
                passes.size() < PASSES && seconds * (passes.size() + 1) <= LONGEST_SECONDS * passes.size(); ) {
            double[] read = new double[sizes.length];
            for (int rung = top; rung >= 0; rung--) {
                read[rung] = streams.read(sizes[rung], (int) (topBytes / sizes[rung]));
                seconds += topBytes / read[rung];
            }
            read[top] = Math.max(read[top], streams.read(topBytes, 1));
            copy = Math.max(copy, streams.copy(1));
            passes.add(read);
        }
        long[] caches = passes.stream()
                .mapToLong(read -> largestCached(sizes, read))
                .sorted()
                .toArray();
        long cache = caches[(caches.length - 1) / 2];
        double[] memory =
                passes.stream().mapToDouble(read -> read[top]).sorted().toArray();
        long near = Arrays.stream(caches)
                .filter(each -> each <= CACHE_AGREEMENT * cache && cache <= CACHE_AGREEMENT * each)
                .count();

        boolean agreed =
                2 * near > PASSES && memory[memory.length - 1] <= BANDWIDTH_AGREEMENT * memory[memory.length / 2];
        double[] best = new double[sizes.length];
        passes.forEach(read -> Arrays.setAll(best, rung -> Math.max(best[rung], read[rung])));

        List<MemoryProfile.Rung> ladder = IntStream.range(0, sizes.length)
                .mapToObj(rung -> new MemoryProfile.Rung(sizes[rung], best[rung] / 1e9))
                .toList();
        // Noise only slows a stream, so where it has misled most passes, the best readings of all tell most.
        long ofBest = largestCached(sizes, best);
        long found = (agreed && cache > 0) || ofBest == 0 ? cache : ofBest;
        Measurement measured =
                new Measurement(MemoryProfile.of(ladder, copy / 1e9, found, reportedCacheBytes), Optional.empty());
        return agreed && found == cache ? measured : measured.doubted("too few of its passes agree");
    }

    /** Where the first run of fast readings ends, which takes two slow ones in a row; 0 if there is none. */
    private static long largestCached(long[] sizes, double[] read) {
        int top = read.length - 1;
        double memory = read[top];
        long largest = 0;
        for (int rung = 0, slow = 0; rung < top && slow < 2; rung++) {
            if (read[rung] >= CACHED_SPEEDUP * memory) {
                largest = sizes[rung];
                slow = 0;
            } else if (largest > 0) {
                slow++;
            }
        }
        return largest;
    }

    /** 2, 3, 4, 6, 8, 12, ... times a constant. */
    private static long rungBytes(int step) {
        return (LOWEST_RUNG << (step / 2)) * (2 + step % 2) / 2;
    }
}
