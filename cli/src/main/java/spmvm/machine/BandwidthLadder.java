package spmvm.machine;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import spmvm.kernel.MemoryStreams;
import spmvm.support.UnavailableException;

/** Runs the bandwidth benchmarks. Each figure is the best of a few tries, since noise only ever slows a stream. */
public final class BandwidthLadder {
    private static final long LOWEST_RUNG = 512 << 10;
    private static final long SMALLEST_TOP = 1L << 30;
    private static final long BYTES_PER_TRY = 192 << 20;
    private static final int TRIES = 3;
    private static final int TRIES_AT_THE_TOP = 7;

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
        List<MemoryProfile.Rung> ladder = new ArrayList<>();
        double memory = bestGBs(TRIES_AT_THE_TOP, () -> streams.read(topBytes, 1));
        for (int step = 0; rungBytes(step) <= topBytes / 2; step++) {
            long bytes = rungBytes(step);
            int repetitions = (int) Math.max(1, BYTES_PER_TRY / bytes);
            streams.read(bytes, 1);
            ladder.add(new MemoryProfile.Rung(bytes, bestGBs(TRIES, () -> streams.read(bytes, repetitions))));
        }
        ladder.add(new MemoryProfile.Rung(topBytes, memory));
        return MemoryProfile.of(ladder, bestGBs(TRIES, () -> streams.copy(1)), reportedCacheBytes);
    }

    /** 2, 3, 4, 6, 8, 12, ... times a constant. */
    private static long rungBytes(int step) {
        return (LOWEST_RUNG << (step / 2)) * (2 + step % 2) / 2;
    }

    private static double bestGBs(int tries, DoubleSupplier bytesPerSecond) {
        return DoubleStream.generate(bytesPerSecond).limit(tries).max().orElseThrow() / 1e9;
    }
}
