package spmvm.packed;

import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permutation;
import spmvm.support.Heap;
import spmvm.support.RowSorter;

/** Scratch space for the entries of a chunk that no encoder has taken yet.  */
final class ChunkEntries {
    static final int MAX_HEIGHT = 32;

    final int[] start = new int[MAX_HEIGHT];
    final int[] length = new int[MAX_HEIGHT];
    int[] columns = new int[0];
    double[] values = new double[0];
    int height;

    /** Whether the columns ascend in each lane. */
    boolean ascends;

    private final int[] firstEntry = new int[MAX_HEIGHT];
    private final RowSorter sorter = new RowSorter();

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
        int[] originalColumns = source.columns();
        ascends = order.sortsColumns() || columnOrder.isIdentity();
        for (int lane = 0; lane < lanes; lane++) {
            int end = start[lane] + length[lane];
            System.arraycopy(source.values(), firstEntry[lane], values, start[lane], length[lane]);
            for (int at = start[lane], entry = firstEntry[lane]; at < end; at++, entry++) {
                columns[at] = columnOrder.positionOf(originalColumns[entry]);
            }
            if (order.sortsColumns() && !columnOrder.isIdentity()) {
                sorter.sort(columns, values, start[lane], end);
            }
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
                values[at] = source.values[first + i];
            }
            length[lane] = at - start[lane];
        }
    }

    private void reserve(int lanes, int total) {
        height = lanes;
        if (columns.length < total) {
            columns = new int[(int) Math.min(Heap.MAX_ENTRIES, total * 5L / 4)];
            values = new double[columns.length];
        }
    }
}
