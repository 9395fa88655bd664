package spmvm.input;

import java.util.Arrays;
import java.util.function.Supplier;

/** One of {@code parts} consecutive ranges of rows that hold about the same number of entries. */
public record RowSelection(int part, int parts) {
    public static final RowSelection ALL = new RowSelection(0, 1);

    /** The first row of each part, and then the row count. Row lengths are asked for only if there are several parts. */
    public int[] boundaries(int rows, Supplier<int[]> rowLengths) {
        int[] boundaries = new int[parts + 1];
        Arrays.fill(boundaries, 1, parts + 1, rows);
        if (parts > 1) {
            int[] lengths = rowLengths.get();
            long total = Arrays.stream(lengths).asLongStream().sum();
            long before = 0;
            int row = 0;
            for (int next = 1; next < parts; next++) {
                while (row < rows && before + lengths[row] / 2.0 < (double) total * next / parts) {
                    before += lengths[row++];
                }
                boundaries[next] = row;
            }
        }
        return boundaries;
    }
}
