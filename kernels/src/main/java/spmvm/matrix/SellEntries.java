package spmvm.matrix;

import java.util.Arrays;
import spmvm.support.Indices;

/** Writes the columns and values of SELL-C-σ from CRS, a range of whole slots at a time. */
record SellEntries(CrsMatrix source, Permutation rowOrder, Permutation columnOrder, int height, int[] chunkStart) {

    /** Takes the entries of one row that lie in the range. They go to every {@code height}-th place from {@code target}. */
    @FunctionalInterface
    private interface Piece {
        void copy(int firstEntry, int endEntry, int target);
    }

    /** Writes elements {@code [from, to)} of the columns to the beginning of an array. */
    void copyColumns(int from, int to, int[] columns) {
        int[] original = source.columns();
        Arrays.fill(columns, 0, to - from, source.cols());
        forPieces(from, to, (first, end, place) -> {
            for (int entry = first, target = place; entry < end; entry++, target += height) {
                columns[target] = columnOrder.positionOf(original[entry]);
            }
        });
    }

    /** The same for the values. */
    void copyValues(int from, int to, double[] values) {
        double[] original = source.values();
        Arrays.fill(values, 0, to - from, 0);
        forPieces(from, to, (first, end, place) -> {
            for (int entry = first, target = place; entry < end; entry++, target += height) {
                values[target] = original[entry];
            }
        });
    }

    private void forPieces(int from, int to, Piece piece) {
        int[] rowStart = source.rowStart();
        for (int chunk = Indices.firstWhere(chunkStart.length - 1, each -> chunkStart[each + 1] > from);
                chunk + 1 < chunkStart.length && chunkStart[chunk] < to;
                chunk++) {
            int first = Math.max(from, chunkStart[chunk]);
            int firstSlot = (first - chunkStart[chunk]) / height;
            int endSlot = (Math.min(to, chunkStart[chunk + 1]) - chunkStart[chunk]) / height;
            for (int lane = 0, lanes = Math.min(height, source.rows() - chunk * height); lane < lanes; lane++) {
                int row = rowOrder.originalAt(chunk * height + lane);
                int length = rowStart[row + 1] - rowStart[row];
                piece.copy(
                        rowStart[row] + Math.min(length, firstSlot),
                        rowStart[row] + Math.min(length, endSlot),
                        first - from + lane);
            }
        }
    }
}
