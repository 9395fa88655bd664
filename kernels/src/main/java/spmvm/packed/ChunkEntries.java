package spmvm.packed;

import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permutation;
import spmvm.support.Heap;
import spmvm.support.KeySorter;

/** Scratch space for the entries of a chunk that no encoder has taken yet.  */
final class ChunkEntries {
    static final int MAX_HEIGHT = 32;

    /** Columns are out of order only within a sorting window, so insertion pays for quite long rows. */
    private static final int LONGEST_FOR_INSERTION = 128;

    final int[] start = new int[MAX_HEIGHT];
    final int[] length = new int[MAX_HEIGHT];
    int[] columns = new int[0];

    /** The number of each entry in CRS. */
    int[] entries = new int[0];

    int height;

    /** Whether the columns ascend in each lane. */
    boolean ascends;

    private final int[] firstEntry = new int[MAX_HEIGHT];
    private final KeySorter sorter = new KeySorter();

    /** One stored row for each lane. Lanes past the last row are empty. */
    void loadRows(CrsMatrix source, ChunkOrder order, int firstRow, Encoding shape) {
        int lanes = shape.height();
        int total = 0;
        for (int lane = 0; lane < lanes; lane++) {
            int row = firstRow + shape.rowOf(lane);
            int original = row < source.rows() ? order.rowOrder().originalAt(row) : -1;
            firstEntry[lane] = original < 0 ? 0 : source.rowStart()[original];
            length[lane] = original < 0 ? 0 : source.rowLength(original);
            start[lane] = total;
            total += length[lane];
        }
        reserve(lanes, total);
        Permutation columnOrder = order.columnOrder();
        ascends = order.sortsColumns() || columnOrder.isIdentity();
        // Copies wait for no branch, so the cache misses of the rows overlap.
        for (int lane = 0; lane < lanes; lane++) {
            System.arraycopy(source.columns(), firstEntry[lane], columns, start[lane], length[lane]);
        }
        for (int lane = 0; lane < lanes; lane++) {
            numberEntries(lane);
        }
        for (int at = 0; at < total && !columnOrder.isIdentity(); at++) {
            columns[at] = columnOrder.positionOf(columns[at]);
        }
        for (int lane = 0; lane < lanes && order.sortsColumns() && !columnOrder.isIdentity(); lane++) {
            if (length[lane] <= LONGEST_FOR_INSERTION) {
                insertInOrder(start[lane], start[lane] + length[lane]);
            } else {
                sortLane(lane);
            }
        }
    }

    private void numberEntries(int lane) {
        int shift = firstEntry[lane] - start[lane];
        for (int at = start[lane], end = at + length[lane]; at < end; at++) {
            entries[at] = at + shift;
        }
    }

    private void insertInOrder(int from, int to) {
        for (int next = from + 1; next < to; next++) {
            int column = columns[next];
            int entry = entries[next];
            int place = next;
            for (; place > from && columns[place - 1] > column; place--) {
                columns[place] = columns[place - 1];
                entries[place] = entries[place - 1];
            }
            columns[place] = column;
            entries[place] = entry;
        }
    }

    private void sortLane(int lane) {
        int first = start[lane];
        sorter.sort(length[lane], i -> columns[first + i]);
        for (int i = 0; i < length[lane]; i++) {
            columns[first + i] = sorter.keyAt(i);
            entries[first + i] = firstEntry[lane] + sorter.positionAt(i);
        }
    }

    /** Spreads a stretch of one row over the lanes, so that each slot holds consecutive entries. */
    void loadPiece(ChunkEntries source, int first, int count, int lanes) {
        reserve(lanes, count);
        ascends = source.ascends;
        for (int lane = 0, at = 0; lane < lanes; lane++) {
            start[lane] = at;
            for (int i = lane; i < count; i += lanes, at++) {
                columns[at] = source.columns[first + i];
                entries[at] = source.entries[first + i];
            }
            length[lane] = at - start[lane];
        }
    }

    private void reserve(int lanes, int total) {
        height = lanes;
        if (columns.length < total) {
            columns = new int[(int) Math.min(Heap.MAX_ENTRIES, total * 5L / 4)];
            entries = new int[columns.length];
        }
    }
}
