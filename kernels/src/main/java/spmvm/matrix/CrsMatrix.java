package spmvm.matrix;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntBinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import spmvm.support.EntryArrays;
import spmvm.support.Heap;
import spmvm.support.Indices;
import spmvm.support.Parallel;
import spmvm.support.RowSorter;

/** Compressed row storage, from which every other format is made. Columns ascend strictly within a row. */
public final class CrsMatrix implements SparseMatrix {
    private static final int BATCH_ROWS = 64;

    /** The most rows or columns that a matrix may have. */
    public static final int MAX_DIMENSION = 1_000_000_000;

    private final int cols;
    private final int[] rowStart;
    private final int[] columns;
    private final double[] values;
    private final double @Nullable [] imaginary;

    /**
     * Takes over the arrays and checks every index. Conversions and back ends check them again, so that kernels need not.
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
        imaginary = null;
        Parallel.forRanges(rows, this::validateRows);
    }

    private CrsMatrix(CrsMatrix pattern, double[] values, double @Nullable [] imaginary) {
        if (values.length != pattern.nnz() || (imaginary != null && imaginary.length != values.length)) {
            throw new IllegalArgumentException(
                    "the matrix has " + pattern.nnz() + " entries, and needs as many values");
        }
        cols = pattern.cols;
        rowStart = pattern.rowStart;
        columns = pattern.columns;
        this.values = values;
        this.imaginary = imaginary;
    }

    /** A complex matrix that has this one as its real part. It takes over the array. */
    public CrsMatrix withImaginary(double[] parts) {
        return new CrsMatrix(this, values, parts);
    }

    /** A real matrix with this one's pattern. It takes over the array. */
    public CrsMatrix withValues(double[] others) {
        return new CrsMatrix(this, others, null);
    }

    /** The imaginary parts of {@link #values}, if the matrix is complex. A real product leaves them out. */
    public Optional<double[]> imaginary() {
        return Optional.ofNullable(imaginary);
    }

    /** Applies a rearrangement that looks only at the pattern to the real parts, and to any imaginary ones. */
    public CrsMatrix rearranged(UnaryOperator<CrsMatrix> ofRealMatrix) {
        return imaginary == null
                ? ofRealMatrix.apply(this)
                : ofRealMatrix
                        .apply(withValues(values))
                        .withImaginary(ofRealMatrix.apply(withValues(imaginary)).values);
    }

    /** A matrix of these rows, with all the columns. */
    public CrsMatrix selected(int[] rows) {
        return selected(rows, cols, (_, column) -> column);
    }

    /** A matrix of these rows. {@code newColumn} maps a row and a column to the new column, in the same order, or to −1 to drop the entry. */
    public CrsMatrix selected(int[] rows, int newCols, IntBinaryOperator newColumn) {
        int[] newStart = new int[rows.length + 1];
        Parallel.forRanges(rows.length, (from, to) -> {
            for (int i = from; i < to; i++) {
                for (int entry = rowStart[rows[i]]; entry < rowStart[rows[i] + 1]; entry++) {
                    newStart[i + 1] += newColumn.applyAsInt(rows[i], columns[entry]) < 0 ? 0 : 1;
                }
            }
        });
        Arrays.parallelPrefix(newStart, Integer::sum);
        return rearranged(real -> {
            Heap.requireEntries(newStart[rows.length], "the selected entries");
            EntryArrays kept = EntryArrays.allocate(newStart[rows.length]);
            Parallel.forRanges(rows.length, (from, to) -> {
                for (int i = from, at = newStart[from]; i < to; i++) {
                    for (int entry = rowStart[rows[i]]; entry < rowStart[rows[i] + 1]; entry++) {
                        int column = newColumn.applyAsInt(rows[i], columns[entry]);
                        if (column >= 0) {
                            kept.columns()[at] = column;
                            kept.values()[at++] = real.values[entry];
                        }
                    }
                }
            });
            return new CrsMatrix(rows.length, newCols, newStart, kept.columns(), kept.values());
        });
    }

    /** Aᵀ. Complex values are not conjugated. */
    public CrsMatrix transposed() {
        return rearranged(CrsMatrix::transposedReal);
    }

    private CrsMatrix transposedReal() {
        Heap.require(12L * nnz() + 8L * cols, "the transposed matrix");
        int[] newStart = new int[cols + 1];
        for (int column : columns) {
            newStart[column + 1]++;
        }
        Arrays.parallelPrefix(newStart, Integer::sum);
        int[] next = newStart.clone();
        EntryArrays entries = EntryArrays.allocate(nnz());
        for (int row = 0; row < rows(); row++) {
            for (int entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
                int place = next[columns[entry]]++;
                entries.columns()[place] = row;
                entries.values()[place] = values[entry];
            }
        }
        return new CrsMatrix(cols, rows(), newStart, entries.columns(), entries.values());
    }

    @Override
    public void requireIntact() {
        Indices.requireStarts(rowStart, nnz(), _ -> true, "row starts");
        try {
            Parallel.forRanges(rows(), this::validateRows);
        } catch (IllegalArgumentException fault) {
            throw Indices.changed(String.valueOf(fault.getMessage()));
        }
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

    /** Where each row begins in the columns and values, and then their length. */
    public int[] rowStart() {
        return rowStart;
    }

    /** The column of each entry. */
    public int[] columns() {
        return columns;
    }

    /** The value of each entry, or its real part. */
    public double[] values() {
        return values;
    }

    /** The number of entries in a row. */
    public int rowLength(int row) {
        return rowStart[row + 1] - rowStart[row];
    }

    /** The same matrix with its rows and columns at the given positions. */
    public CrsMatrix permuted(Permutation rowOrder, Permutation columnOrder) {
        if (rowOrder.isIdentity() && columnOrder.isIdentity()) {
            return this;
        }
        return rearranged(real -> real.permutedReal(rowOrder, columnOrder));
    }

    private CrsMatrix permutedReal(Permutation rowOrder, Permutation columnOrder) {
        Heap.require(storedBytes(Precision.DOUBLE), "the permuted matrix");
        int[] newStart = Indices.starts(IntStream.range(0, rows()).map(row -> rowLength(rowOrder.originalAt(row))));
        int[] newColumns = new int[nnz()];
        double[] newValues = new double[nnz()];
        Parallel.forRanges(rows(), (from, to) -> {
            RowSorter sorter = new RowSorter();
            int[] sources = new int[BATCH_ROWS];
            // Each step goes over a whole batch of rows, so that their cache misses overlap.
            for (int first = from, end; first < to; first = end) {
                end = Math.min(to, first + BATCH_ROWS);
                for (int row = first; row < end; row++) {
                    sources[row - first] = rowStart[rowOrder.originalAt(row)];
                }
                for (int row = first; row < end; row++) {
                    int length = newStart[row + 1] - newStart[row];
                    System.arraycopy(columns, sources[row - first], newColumns, newStart[row], length);
                    System.arraycopy(values, sources[row - first], newValues, newStart[row], length);
                }
                for (int entry = newStart[first], last = newStart[end]; entry < last; entry++) {
                    newColumns[entry] = columnOrder.positionOf(newColumns[entry]);
                }
                for (int row = first; row < end; row++) {
                    sorter.sort(newColumns, newValues, newStart[row], newStart[row + 1]);
                }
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
