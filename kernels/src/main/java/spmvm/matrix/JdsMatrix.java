package spmvm.matrix;

import spmvm.support.Heap;
import spmvm.support.Indices;
import spmvm.support.Parallel;

/**
 * Jagged diagonals: all rows sorted by length, then every row's first entry, every second entry and so on, without
 * padding. A unit of work is a row. Kernels take blocks of up to {@value #BLOCK_HEIGHT} of them, whose part of y stays in the first-level cache.
 */
public final class JdsMatrix extends ConvertedMatrix {
    /** The most rows that a kernel takes at a time. */
    public static final int BLOCK_HEIGHT = 512;

    private final int[] diagonalStart;

    private final int[] columns;
    private final double[] values;

    /** Throws {@link spmvm.support.UnavailableException} if it would not fit. */
    public JdsMatrix(CrsMatrix source, Permute permute) {
        source.requireIntact();
        int rows = source.rows();
        Permutation rowOrder = Permutation.byRowLength(source, Math.max(1, rows));
        super(source, rowOrder, permute.columnOrder(source, rowOrder));
        Heap.requireEntries(source.nnz(), "JDS");
        diagonalStart = new int[(rows == 0 ? 0 : source.rowLength(rowOrder.originalAt(0))) + 1];
        int height = rows;
        for (int diagonal = 0; diagonal < diagonals(); diagonal++) {
            while (source.rowLength(rowOrder.originalAt(height - 1)) <= diagonal) {
                height--;
            }
            diagonalStart[diagonal + 1] = diagonalStart[diagonal] + height;
        }
        columns = new int[source.nnz()];
        values = new double[source.nnz()];
        Parallel.forRanges(rows, (from, to) -> copyRows(source, from, to));
    }

    private void copyRows(CrsMatrix source, int from, int to) {
        for (int row = from; row < to; row++) {
            int original = rowOrder().originalAt(row);
            int first = source.rowStart()[original];
            int length = source.rowLength(original);
            for (int diagonal = 0; diagonal < length; diagonal++) {
                columns[diagonalStart[diagonal] + row] = columnOrder().positionOf(source.columns()[first + diagonal]);
                values[diagonalStart[diagonal] + row] = source.values()[first + diagonal];
            }
        }
    }

    /** Their number, which is the length of the longest row. */
    public int diagonals() {
        return diagonalStart.length - 1;
    }

    /** Where each diagonal begins in the values and columns, and then their length. */
    public int[] diagonalStart() {
        return diagonalStart;
    }

    /** How many of a block's rows reach a diagonal; none, or fewer, once the diagonals have run out. */
    public int heightInBlock(int diagonal, int block) {
        return diagonal == diagonals()
                ? 0
                : Math.clamp(height(diagonal) - (long) block * BLOCK_HEIGHT, Integer.MIN_VALUE, BLOCK_HEIGHT);
    }

    /** How many rows reach a diagonal; none for the one behind the last. */
    public int height(int diagonal) {
        return diagonal == diagonals() ? 0 : diagonalStart[diagonal + 1] - diagonalStart[diagonal];
    }

    /** The stored column of each entry, diagonal by diagonal. */
    public int[] columns() {
        return columns;
    }

    /** The value of each entry, in the same order. */
    public double[] values() {
        return values;
    }

    @Override
    public long storedEntries() {
        return nnz();
    }

    @Override
    public long storedBytes(Precision precision) {
        return streamedBytes(precision) + (long) Integer.BYTES * diagonalStart.length;
    }

    @Override
    public void requireIntact() {
        Indices.requireStarts(
                diagonalStart,
                nnz(),
                diagonal -> height(diagonal) <= (diagonal == 0 ? rows() : height(diagonal - 1)),
                "diagonal starts");
        Indices.requireBelow(columns, cols(), "column");
    }

    @Override
    public int units() {
        return rows();
    }

    @Override
    public long workBefore(int unit) {
        int length = Indices.firstWhere(diagonals(), diagonal -> height(diagonal) <= unit);
        return (length + 1L) * unit + nnz() - diagonalStart[length];
    }

    @Override
    public void replay(int from, int to, MemoryAccesses accesses) {
        for (int first = from; first < to; first += BLOCK_HEIGHT) {
            int end = Math.min(to, first + BLOCK_HEIGHT);
            for (int diagonal = 0; height(diagonal) > first; diagonal++) {
                accesses.entries(0, columns, diagonalStart[diagonal] + first, Math.min(end, height(diagonal)) - first);
            }
            accesses.updateY(first, Math.max(0, Math.min(end, height(0)) - first));
        }
    }
}
