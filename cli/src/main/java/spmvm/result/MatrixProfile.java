package spmvm.result;

import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.RowStatistics;

/**
 * What a matrix looks like, for pictures.
 *
 * @param pattern rows of cells, each a digit: 0 for no entries, and 1 to 9 for their number on a logarithmic scale
 */
public record MatrixProfile(
        String name,
        @Nullable String fingerprint,
        int bandwidth,
        int shortestRow,
        int longestRow,
        List<Bin> rowLengths,
        List<String> pattern) {
    private static final int CELLS = 64;

    /** The number of rows with {@code from} to {@code to} entries. */
    public record Bin(int from, int to, int rows) {}

    public static MatrixProfile of(MatrixInfo info, CrsMatrix matrix, RowStatistics statistics) {
        return new MatrixProfile(
                info.name(),
                info.fingerprint(),
                statistics.bandwidth(),
                statistics.shortest(),
                statistics.longest(),
                histogram(matrix),
                pattern(matrix, CELLS, CELLS));
    }

    /** Bins of 0, 1, 2-3, 4-7 and so on, from the first that has rows to the last. */
    public static List<Bin> histogram(CrsMatrix matrix) {
        int[] counts = new int[Integer.SIZE];
        for (int row = 0; row < matrix.rows(); row++) {
            counts[Integer.SIZE - Integer.numberOfLeadingZeros(matrix.rowLength(row))]++;
        }
        IntSummaryStatistics used =
                IntStream.range(0, counts.length).filter(bin -> counts[bin] > 0).summaryStatistics();
        return IntStream.rangeClosed(used.getMin(), used.getMax())
                .mapToObj(bin -> new Bin((int) ((1L << bin) / 2), (int) ((1L << bin) - 1), counts[bin]))
                .toList();
    }

    /** The pattern in at most so many cells. */
    public static List<String> pattern(CrsMatrix matrix, int maxHeight, int maxWidth) {
        int height = Math.min(maxHeight, matrix.rows());
        int width = Math.min(maxWidth, matrix.cols());
        double cellsPerColumn = (double) width / matrix.cols();
        int[][] counts = new int[height][width];
        IntStream.range(0, height).parallel().forEach(band -> {
            int end = matrix.rowStart()[(int) Math.ceilDiv((band + 1L) * matrix.rows(), height)];
            for (int entry = matrix.rowStart()[(int) Math.ceilDiv((long) band * matrix.rows(), height)];
                    entry < end;
                    entry++) {
                counts[band][(int) (matrix.columns()[entry] * cellsPerColumn)]++;
            }
        });
        double fullest = Math.log1p(
                Arrays.stream(counts).flatMapToInt(Arrays::stream).max().orElse(0));
        return Arrays.stream(counts)
                .map(band -> Arrays.stream(band)
                        .mapToObj(count ->
                                count == 0 ? "0" : Long.toString(1 + Math.round(8 * Math.log1p(count) / fullest)))
                        .collect(Collectors.joining()))
                .toList();
    }
}
