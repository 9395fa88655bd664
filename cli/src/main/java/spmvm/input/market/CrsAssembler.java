package spmvm.input.market;

import java.util.Arrays;
import java.util.stream.IntStream;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Text;
import spmvm.matrix.CrsMatrix;
import spmvm.support.EntryArrays;
import spmvm.support.Heap;
import spmvm.support.Parallel;
import spmvm.support.RowSorter;

/**
 * Turns stored entries into CRS: mirrors them, sorts them and sums duplicates. Each thread owns a range of rows and
 * scans all entries, which needs no locks and keeps the file's order, so sums do not depend on the thread count.
 */
final class CrsAssembler {
    private static final int SCANNERS = Math.min(8, Runtime.getRuntime().availableProcessors());

    private final EntryStore store;
    private final int rows;
    private final int[] rowStart;
    /** For each row: first its length, then where its next entry goes, and at last where it ends. */
    private final int[] cursor;

    private final int[] columns;
    private final double[] values;

    /** For the real parts of the entries, or else the imaginary ones. */
    CrsAssembler(EntryStore store, String name, boolean imaginary) {
        this.store = store;
        rows = store.endRow - store.firstRow;
        Heap.require(8L * rows, "reading " + name);
        rowStart = new int[rows + 1];
        cursor = new int[rows];
        Parallel.forRanges(
                rows,
                SCANNERS,
                (from, to) -> store.segments.forEach(
                        segment -> count(segment, store.header, store.firstRow, cursor, from, to)));
        long total = Arrays.stream(cursor).asLongStream().sum();
        if (total > Heap.MAX_ENTRIES) {
            throw new InputException(Text.format(
                    "%s: mirrored, the matrix has %,d entries, and the limit is %,d", name, total, Heap.MAX_ENTRIES));
        }
        Heap.require(12 * total, "reading " + name);
        for (int row = 0; row < rows; row++) {
            rowStart[row + 1] = rowStart[row] + cursor[row];
            cursor[row] = rowStart[row];
        }
        EntryArrays arrays = EntryArrays.allocate((int) total);
        columns = arrays.columns();
        values = arrays.values();
        Parallel.forRanges(
                rows, SCANNERS, (from, to) -> store.segments.forEach(segment -> scatter(segment, imaginary, from, to)));
        Parallel.forRanges(rows, this::sortAndSum);
    }

    /** Adds to the lengths of rows {@code [from, to)}, which count from {@code firstRow}. */
    static void count(Entries entries, Header header, int firstRow, int[] lengths, int from, int to) {
        boolean mirrored = header.mirrored();
        for (int i = 0; i < entries.count; i++) {
            int row = entries.rows[i] - firstRow;
            if (row >= from && row < to) {
                lengths[row]++;
            }
            int image = mirrored ? entries.columns[i] - firstRow : row;
            if (image != row && image >= from && image < to) {
                lengths[image]++;
            }
        }
    }

    private void scatter(Entries entries, boolean imaginary, int from, int to) {
        boolean mirrored = store.header.mirrored();
        double sign = store.header.symmetry().sign(imaginary);
        double[] parts = imaginary ? entries.imaginary : entries.values;
        for (int i = 0; i < entries.count; i++) {
            int row = entries.rows[i] - store.firstRow;
            if (row >= from && row < to) {
                put(row, entries.columns[i], parts[i]);
            }
            int image = mirrored ? entries.columns[i] - store.firstRow : row;
            if (image != row && image >= from && image < to) {
                put(image, entries.rows[i], sign * parts[i]);
            }
        }
    }

    private void put(int row, int column, double value) {
        int place = cursor[row]++;
        columns[place] = column;
        values[place] = value;
    }

    private void sortAndSum(int from, int to) {
        RowSorter sorter = new RowSorter();
        for (int row = from; row < to; row++) {
            sorter.sort(columns, values, rowStart[row], rowStart[row + 1]);
            int end = rowStart[row];
            for (int entry = end; entry < rowStart[row + 1]; entry++) {
                if (end > rowStart[row] && columns[end - 1] == columns[entry]) {
                    values[end - 1] += values[entry];
                } else if (end++ != entry) {
                    columns[end - 1] = columns[entry];
                    values[end - 1] = values[entry];
                }
            }
            cursor[row] = end;
        }
    }

    /** How many entries were added to an earlier one. */
    int duplicates() {
        return IntStream.range(0, rows)
                .map(row -> rowStart[row + 1] - cursor[row])
                .sum();
    }

    CrsMatrix matrix() {
        int nnz = values.length - duplicates();
        if (nnz == values.length) {
            return new CrsMatrix(rows, store.header.cols(), rowStart, columns, values);
        }
        int[] start = new int[rows + 1];
        int[] keptColumns = new int[nnz];
        double[] keptValues = new double[nnz];
        for (int row = 0; row < rows; row++) {
            int length = cursor[row] - rowStart[row];
            System.arraycopy(columns, rowStart[row], keptColumns, start[row], length);
            System.arraycopy(values, rowStart[row], keptValues, start[row], length);
            start[row + 1] = start[row] + length;
        }
        return new CrsMatrix(rows, store.header.cols(), start, keptColumns, keptValues);
    }
}
