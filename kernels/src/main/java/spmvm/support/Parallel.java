package spmvm.support;

import java.util.stream.IntStream;

/** Parallel loops for set-up work. Timed products use the pinned thread team instead. */
public final class Parallel {
    private static final int PIECES_PER_CORE = 16;

    private Parallel() {}

    /** Work on the half-open range {@code [from, to)}. */
    @FunctionalInterface
    public interface RangeTask {
        void run(int from, int to);
    }

    /** Covers {@code [0, count)} with disjoint ranges, more of them than cores so that uneven ones balance out. */
    public static void forRanges(int count, RangeTask task) {
        forRanges(count, PIECES_PER_CORE * Runtime.getRuntime().availableProcessors(), task);
    }

    /** Covers {@code [0, count)} with at most {@code maxPieces} disjoint ranges. */
    public static void forRanges(int count, int maxPieces, RangeTask task) {
        int pieces = Math.min(count, maxPieces);
        IntStream.range(0, pieces)
                .parallel()
                .forEach(piece ->
                        task.run((int) ((long) count * piece / pieces), (int) ((count * (piece + 1L)) / pieces)));
    }
}
