package spmvm.input.market;

import java.util.Arrays;

/** Entries as a file has them, with indices from 0 and the line of each. */
final class Entries {
    int[] rows;
    int[] columns;
    double[] values;
    /** Unsigned; empty where no later error needs them. */
    int[] lines;

    int count;

    Entries(int capacity, boolean withLines) {
        rows = new int[capacity];
        columns = new int[capacity];
        values = new double[capacity];
        lines = new int[withLines ? capacity : 0];
    }

    int room() {
        return rows.length - count;
    }

    void add(int row, int column, double value, int line) {
        if (room() == 0) {
            rows = Arrays.copyOf(rows, 2 * count);
            columns = Arrays.copyOf(columns, 2 * count);
            values = Arrays.copyOf(values, 2 * count);
            lines = Arrays.copyOf(lines, 2 * count);
        }
        set(count++, row, column, value, line);
    }

    void set(int index, int row, int column, double value, int line) {
        rows[index] = row;
        columns[index] = column;
        values[index] = value;
        lines[index] = line;
    }

    /** Appends a range of other entries, for which there must be room. */
    void append(Entries source, int from, int length, long linesBefore) {
        System.arraycopy(source.rows, from, rows, count, length);
        System.arraycopy(source.columns, from, columns, count, length);
        System.arraycopy(source.values, from, values, count, length);
        for (int i = 0; lines.length > 0 && i < length; i++) {
            lines[count + i] = (int) (linesBefore + source.lines[from + i]);
        }
        count += length;
    }
}
