package spmvm.matrix;

import java.util.Arrays;
import spmvm.support.Parallel;

/** The row order and chunk lengths of SELL-C-σ. They give β and the format's size before any entry is copied. */
public final class SellLayout {
    private final CrsMatrix source;
    private final int chunkHeight;
    private final Permutation rowOrder;
    private final int[] chunkLength;
    private final long storedEntries;

    /** Sorts the rows within windows of σ. */
    public SellLayout(CrsMatrix source, int chunkHeight, int sigma) {
        this(source, chunkHeight, Permutation.byRowLength(source, sigma));
    }

    /** For rows that are already sorted, so that one sort serves several C. */
    public SellLayout(CrsMatrix source, int chunkHeight, Permutation rowOrder) {
        if (chunkHeight < 1) {
            throw new IllegalArgumentException("C must be positive, not " + chunkHeight);
        }
        this.source = source;
        this.chunkHeight = chunkHeight;
        this.rowOrder = rowOrder;
        chunkLength = new int[Math.ceilDiv(source.rows(), chunkHeight)];
        Parallel.forRanges(chunkLength.length, this::measureChunks);
        storedEntries = Arrays.stream(chunkLength).asLongStream().sum() * chunkHeight;
    }

    private void measureChunks(int from, int to) {
        for (int chunk = from; chunk < to; chunk++) {
            int first = chunk * chunkHeight;
            int end = first + Math.min(chunkHeight, source.rows() - first);
            int longest = 0;
            for (int row = first; row < end; row++) {
                longest = Math.max(longest, source.rowLength(rowOrder.originalAt(row)));
            }
            chunkLength[chunk] = longest;
        }
    }

    /** The number of entries with padding. */
    public long storedEntries() {
        return storedEntries;
    }

    /** The share of the stored entries that are not padding. */
    public double beta() {
        return storedEntries == 0 ? 1 : (double) source.nnz() / storedEntries;
    }

    Permutation rowOrder() {
        return rowOrder;
    }

    int[] chunkLength() {
        return chunkLength;
    }
}
