package spmvm.input.graph;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LongSummaryStatistics;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import spmvm.support.Heap;

/** A graph's edges as a file lists them. Their ids may be of any size, since they can be renumbered. */
final class Edges {
    private static final int BLOCK_EDGES = 1 << 14;

    interface Visitor {
        void visit(long from, long to, double weight);
    }

    private final String name;
    /** Two vertices and a weight's bits for each edge. */
    private final Deque<long[]> blocks = new ArrayDeque<>();

    private final LongSummaryStatistics sources = new LongSummaryStatistics();
    private final LongSummaryStatistics targets = new LongSummaryStatistics();

    Edges(String name) {
        this.name = name;
    }

    void add(long from, long to, double weight) {
        int place = 3 * (int) (count() % BLOCK_EDGES);
        if (place == 0) {
            Heap.require(24L * BLOCK_EDGES, "reading more of " + name);
            blocks.add(new long[3 * BLOCK_EDGES]);
        }
        long[] block = blocks.getLast();
        block[place] = from;
        block[place + 1] = to;
        block[place + 2] = Double.doubleToRawLongBits(weight);
        sources.accept(from);
        targets.accept(to);
    }

    long count() {
        return sources.getCount();
    }

    long lowest() {
        return Math.min(sources.getMin(), targets.getMin());
    }

    long highestSource() {
        return Math.max(-1, sources.getMax());
    }

    long highestTarget() {
        return Math.max(-1, targets.getMax());
    }

    /** The sources for 0, the targets for 1, and the weights' bits for 2. */
    LongStream column(int column) {
        return blocks.stream()
                .flatMapToLong(block -> IntStream.range(0, BLOCK_EDGES).mapToLong(edge -> block[3 * edge + column]))
                .limit(count());
    }

    /** Lets go of the edges as they are visited. */
    void drain(Visitor visitor) {
        for (long left = count(); left > 0; left -= BLOCK_EDGES) {
            long[] block = blocks.remove();
            for (int place = 0; place < 3 * Math.min(left, BLOCK_EDGES); place += 3) {
                visitor.visit(block[place], block[place + 1], Double.longBitsToDouble(block[place + 2]));
            }
        }
    }
}
