package spmvm.matrix;

import spmvm.support.Heap;
import spmvm.support.Parallel;
import spmvm.support.RowSorter;

/** Compressed row storage, from which every other format is made. Columns ascend strictly within a row. */
public final class CrsMatrix implements SparseMatrix {
    /** The most rows or columns that a matrix may have. */
    public static final int MAX_DIMENSION = 1_000_000_000;

    private final int cols;
    private final int[] rowStart;
    private final int[] columns;
    private final double[] values;

    /**
     * Takes over the arrays and checks every index, once, so that kernels need not.
     *
     * @param rowStart where each row begins in the other two arrays, and then their length
     * @throws IllegalArgumentException if the arrays are no valid matrix
     */
    public CrsMatrix(int rows, int cols, int[] rowStart, int[] columns, double[] values) {
        if (rows < 0 || cols < 0 || rows > MAX_DIMENSION || cols > MAX_DIMENSION || values.length > Heap.MAX_ENTRIES) {
            throw new IllegalArgumentException(
                    "a matrix cannot be " + rows + " x " + cols + " with " + values.length + " entries");
        }
        if (rowStart.length != rows + 1
                || rowStart[0] != 0
                || rowStart[rows] != columns.length
                || values.length != columns.length) {
            throw new IllegalArgumentException("the row starts, columns and values disagree in length");
        }
        this.cols = cols;
        this.rowStart = rowStart;
        this.columns = columns;
        this.values = values;
        Parallel.forRanges(rows, this::validateRows);
    }

    private void validateRows(int from, int to) {
        for (int row = from; row < to; row++) {
            if (rowStart[row] < 0 || rowStart[row] > rowStart[row + 1] || rowStart[row + 1] > columns.length) {
                throw new IllegalArgumentException("the row starts do not ascend at row " + row);
            }
            int previous = -1;
            for (int entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
                if (columns[entry] <= previous || columns[entry] >= cols) {
                    throw new IllegalArgumentException(
                            "column " + columns[entry] + " of row " + row + " is out of range or out of order");
                }
                previous = columns[entry];
            }
        }
    }

    @Override
    public int rows() {
        return rowStart.length - 1;
    }

    @Override
    public int cols() {
        return cols;
    }

    @Override
    public int nnz() {
        return values.length;
    }

    public int[] rowStart() {
        return rowStart;
    }

    public int[] columns() {
        return columns;
    }

    public double[] values() {
        return values;
    }

    public int rowLength(int row) {
        return rowStart[row + 1] - rowStart[row];
    }

    /** The same matrix with its rows and columns at the given positions. */
    public CrsMatrix permuted(Permutation rowOrder, Permutation columnOrder) {
        if (rowOrder.isIdentity() && columnOrder.isIdentity()) {
            return this;
        }
        Heap.require(storedBytes(Precision.DOUBLE), "the permuted matrix");
        int[] newStart = new int[rowStart.length];
        for (int row = 0; row < rows(); row++) {
            newStart[row + 1] = newStart[row] + rowLength(rowOrder.originalAt(row));
        }
        int[] newColumns = new int[nnz()];
        double[] newValues = new double[nnz()];
        Parallel.forRanges(rows(), (from, to) -> {
            RowSorter sorter = new RowSorter();
            for (int row = from; row < to; row++) {
                int source = rowStart[rowOrder.originalAt(row)];
                for (int entry = newStart[row]; entry < newStart[row + 1]; entry++, source++) {
                    newColumns[entry] = columnOrder.positionOf(columns[source]);
                    newValues[entry] = values[source];
                }
                sorter.sort(newColumns, newValues, newStart[row], newStart[row + 1]);
            }
        });
        return new CrsMatrix(rows(), cols, newStart, newColumns, newValues);
    }

    @Override
    public long storedEntries() {
        return nnz();
    }

    @Override
    public long storedBytes(Precision precision) {
        return streamedBytes(precision) + (long) Integer.BYTES * rowStart.length;
    }

    /** A unit is a row. */
    @Override
    public int units() {
        return rows();
    }

    @Override
    public long workBefore(int unit) {
        return (long) rowStart[unit] + unit;
    }

    @Override
    public void replay(int from, int to, MemoryAccesses accesses) {
        accesses.entries(0, columns, rowStart[from], rowStart[to] - rowStart[from]);
        accesses.stream(2, Integer.BYTES, from, to - from);
        accesses.updateY(from, to - from);
    }
}
