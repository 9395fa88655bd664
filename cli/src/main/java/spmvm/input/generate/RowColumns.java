package spmvm.input.generate;

import java.util.Arrays;

/** The columns of one row, as a pattern lists them. Those outside the matrix, and repeats, are dropped. */
final class RowColumns {
    private final int cols;
    private int[] columns = new int[64];
    private int count;
    private boolean ascending;

    RowColumns(int cols) {
        this.cols = cols;
    }

    void add(long column) {
        if (column < 0 || column >= cols) {
            return;
        }
        if (count == columns.length) {
            columns = Arrays.copyOf(columns, 2 * count);
        }
        ascending &= count == 0 || columns[count - 1] < column;
        columns[count++] = (int) column;
    }

    void addRun(long first, int length) {
        for (int i = 0; i < length; i++) {
            add(first + i);
        }
    }

    /** Adds {@code wanted} distinct columns from a window, one from each of as many equal parts of it. */
    void addScattered(long first, long end, int wanted, Noise noise, int row) {
        long low = Math.max(0, first);
        long width = Math.min(cols, end) - low;
        long parts = Math.min(wanted, width);
        for (long part = 0; part < parts; part++) {
            long start = width * part / parts;
            add(low + start + noise.below((int) (width * (part + 1) / parts - start), row, part));
        }
    }

    /** Makes a row, whose columns then ascend, and returns its length. */
    int make(SparsityPattern pattern, int row) {
        count = 0;
        ascending = true;
        pattern.rule().list(row, this);
        if (!ascending) {
            Arrays.sort(columns, 0, count);
            int distinct = 1;
            for (int i = 1; i < count; i++) {
                if (columns[i] != columns[distinct - 1]) {
                    columns[distinct++] = columns[i];
                }
            }
            count = distinct;
        }
        return count;
    }

    int column(int index) {
        return columns[index];
    }
}
