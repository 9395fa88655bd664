package spmvm.machine;

import java.util.stream.IntStream;
import java.util.stream.LongStream;
import spmvm.kernel.MemoryStreams;
import spmvm.support.UnavailableException;

/** Runs the bandwidth benchmarks. Each figure is the best of a few passes, since noise only ever slows a stream. */
public final class BandwidthLadder {
    private static final long LOWEST_RUNG = 512 << 10;
    private static final long SMALLEST_TOP = 1L << 30;
    private static final long BYTES_PER_TRY = 128 << 20;
    private static final int PASSES = 4;

    private BandwidthLadder() {}

    /** A working set that no cache holds, within what can be allocated; or an {@link UnavailableException}. */
    public static long topBytes(long reportedCacheBytes, long availableBytes) {
        long top = Math.min(Math.max(SMALLEST_TOP, 4 * reportedCacheBytes), availableBytes);
        if (top < Math.max(SMALLEST_TOP / 4, Math.min(SMALLEST_TOP, 2 * reportedCacheBytes))) {
            throw new UnavailableException(
                    "there is too little memory to measure the bandwidth; raise -Xmx in SPMVM_OPTS, or give --bandwidth and --cache-size");
        }
        return top;
    }

    public static MemoryProfile measure(MemoryStreams streams, long topBytes, long reportedCacheBytes) {
        long[] sizes = LongStream.concat(
                        IntStream.iterate(0, step -> rungBytes(step) <= topBytes / 2, step -> step + 1)
                                .mapToLong(BandwidthLadder::rungBytes),
                        LongStream.of(topBytes))
                .toArray();
        double[] read = new double[sizes.length];
        double copy = 0;
        for (int pass = 0; pass < PASSES; pass++) {
            for (int rung = 0; rung < sizes.length; rung++) {
                double first = streams.read(sizes[rung], 1);
                // A large set that the cache does not hold needs no warming, so its first reading counts too.
                double next = streams.read(sizes[rung], (int) Math.max(1, BYTES_PER_TRY / sizes[rung]));
                read[rung] = Math.max(read[rung], rung == sizes.length - 1 ? Math.max(first, next) : next);
            }
            copy = Math.max(copy, streams.copy(1));
        }
        return MemoryProfile.of(
                IntStream.range(0, sizes.length)
                        .mapToObj(rung -> new MemoryProfile.Rung(sizes[rung], read[rung] / 1e9))
                        .toList(),
                copy / 1e9,
                reportedCacheBytes);
    }

    /** 2, 3, 4, 6, 8, 12, ... times a constant. */
    private static long rungBytes(int step) {
        return (LOWEST_RUNG << (step / 2)) * (2 + step % 2) / 2;
    }
}
