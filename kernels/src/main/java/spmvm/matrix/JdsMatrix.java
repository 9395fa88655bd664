package spmvm.matrix;

import java.util.Arrays;
import spmvm.support.Heap;
import spmvm.support.Parallel;

/**
 * Jagged diagonals: all rows sorted by length, then every row's first entry, every second entry and so on, without
 * padding. A unit of work is a block of {@value #BLOCK_HEIGHT} rows, whose part of y stays in the first-level cache.
 */
public final class JdsMatrix implements SparseMatrix {
    public static final int BLOCK_HEIGHT = 512;

    private final Permutation rowOrder;
    private final Permutation columnOrder;
    private final int[] diagonalStart;
    private final long[] workBeforeBlock;
    private final int[] columns;
    private final double[] values;

    public JdsMatrix(CrsMatrix source, Permute permute) {
        int rows = source.rows();
        rowOrder = Permutation.byRowLength(source, Math.max(1, rows));
        columnOrder = permute.columnOrder(source, rowOrder);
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
        workBeforeBlock = new long[Math.ceilDiv(rows, BLOCK_HEIGHT) + 1];
        Parallel.forRanges(
                units(), (from, to) -> copyRows(source, from * BLOCK_HEIGHT, Math.min(rows, to * BLOCK_HEIGHT)));
        Arrays.parallelPrefix(workBeforeBlock, Long::sum);
    }

    private void copyRows(CrsMatrix source, int from, int to) {
        for (int row = from; row < to; row++) {
            int original = rowOrder.originalAt(row);
            int first = source.rowStart()[original];
            int length = source.rowLength(original);
            for (int diagonal = 0; diagonal < length; diagonal++) {
                columns[diagonalStart[diagonal] + row] = columnOrder.positionOf(source.columns()[first + diagonal]);
                values[diagonalStart[diagonal] + row] = source.values()[first + diagonal];
            }
            workBeforeBlock[row / BLOCK_HEIGHT + 1] += length + 1;
        }
    }

    @Override
    public int rows() {
        return rowOrder.size();
    }

    @Override
    public int cols() {
        return columnOrder.size();
    }

    @Override
    public int nnz() {
        return values.length;
    }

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
                : Math.min(BLOCK_HEIGHT, diagonalStart[diagonal + 1] - diagonalStart[diagonal] - block * BLOCK_HEIGHT);
    }

    public int[] columns() {
        return columns;
    }

    public double[] values() {
        return values;
    }

    @Override
    public Permutation rowOrder() {
        return rowOrder;
    }

    @Override
    public Permutation columnOrder() {
        return columnOrder;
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
    public int units() {
        return workBeforeBlock.length - 1;
    }

    @Override
    public long workBefore(int unit) {
        return workBeforeBlock[unit];
    }

    @Override
    public void replay(int from, int to, MemoryAccesses accesses) {
        for (int block = from; block < to; block++) {
            int firstRow = block * BLOCK_HEIGHT;
            for (int diagonal = 0; heightInBlock(diagonal, block) > 0; diagonal++) {
                accesses.entries(0, columns, diagonalStart[diagonal] + firstRow, heightInBlock(diagonal, block));
            }
            accesses.updateY(firstRow, Math.max(0, heightInBlock(0, block)));
        }
    }
}
