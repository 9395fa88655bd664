package spmvm.input;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import spmvm.matrix.CrsMatrix;

/**
 * One of {@code parts} consecutive ranges of rows that hold about the same number of entries.
 *
 * @param imaginary whether a complex matrix keeps its imaginary parts
 */
public record RowSelection(int part, int parts, boolean imaginary) {
    public static final RowSelection ALL = new RowSelection(0, 1, false);

    /** All rows, with the same choice of values. */
    public RowSelection whole() {
        return new RowSelection(0, 1, imaginary);
    }

    /** The selected rows of a matrix that is loaded whole. */
    public LoadedRows from(CrsMatrix matrix, List<String> warnings) {
        int[] boundaries = boundaries(
                matrix.rows(),
                () -> IntStream.range(0, matrix.rows()).map(matrix::rowLength).toArray());
        return new LoadedRows(
                parts == 1
                        ? matrix
                        : matrix.selected(IntStream.range(boundaries[part], boundaries[part + 1])
                                .toArray()),
                boundaries,
                warnings);
    }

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
