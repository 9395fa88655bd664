package spmvm.support;

import java.util.Arrays;

/** Sorts the entries of a row by column, stably. It keeps its scratch space, so each thread needs its own. */
public final class RowSorter {
    private static final int INSERTION_LIMIT = 48;

    private long[] keys = new long[0];
    private double[] unsorted = new double[0];

    public void sort(int[] columns, double[] values, int from, int to) {
        int firstOutOfOrder = from + 1;
        while (firstOutOfOrder < to && columns[firstOutOfOrder - 1] <= columns[firstOutOfOrder]) {
            firstOutOfOrder++;
        }
        if (to - firstOutOfOrder <= INSERTION_LIMIT) {
            insert(columns, values, from, firstOutOfOrder, to);
        } else {
            sortByKeys(columns, values, from, to - from);
        }
    }

    private static void insert(int[] columns, double[] values, int from, int firstOutOfOrder, int to) {
        for (int next = firstOutOfOrder; next < to; next++) {
            int column = columns[next];
            double value = values[next];
            int place = next;
            for (; place > from && columns[place - 1] > column; place--) {
                columns[place] = columns[place - 1];
                values[place] = values[place - 1];
            }
            columns[place] = column;
            values[place] = value;
        }
    }

    private void sortByKeys(int[] columns, double[] values, int from, int length) {
        if (keys.length < length) {
            keys = new long[length];
            unsorted = new double[length];
        }
        System.arraycopy(values, from, unsorted, 0, length);
        for (int i = 0; i < length; i++) {
            keys[i] = ((long) columns[from + i] << 32) | i;
        }
        Arrays.sort(keys, 0, length);
        for (int i = 0; i < length; i++) {
            columns[from + i] = (int) (keys[i] >>> 32);
            values[from + i] = unsorted[(int) keys[i]];
        }
    }
}
