package spmvm.bench.run;

import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import spmvm.input.MatrixSource;
import spmvm.input.MatrixSums;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.RowStatistics;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.MatrixProfile;

/** Works out what records say of a matrix. */
public final class MatrixFacts {
    private static final int CELLS = 64;

    private MatrixFacts() {}

    public static MatrixInfo unloaded(MatrixSource source) {
        return new MatrixInfo(
                source.name(), source.source(), source.isSynthetic(), null, null, null, null, null, null, null);
    }

    public static MatrixInfo info(
            MatrixSource source, MatrixSums sums, int cols, MatrixInfo.@Nullable Values randomValues) {
        String name = source.name() + (randomValues == null ? "" : " (random values)");
        double mean = sums.rows() == 0 ? 0 : (double) sums.nnz() / sums.rows();
        return new MatrixInfo(
                name,
                source.source(),
                source.isSynthetic(),
                (int) sums.rows(),
                cols,
                sums.nnz(),
                mean,
                sums.zeta(),
                sums.fingerprint(cols),
                randomValues);
    }

    public static MatrixProfile profile(MatrixInfo info, CrsMatrix matrix) {
        RowStatistics rows = RowStatistics.of(matrix);
        List<MatrixProfile.Bin> lengths = histogram(matrix);
        List<String> cells = pattern(matrix, CELLS, CELLS);
        return new MatrixProfile(
                info.name(), info.fingerprint(), rows.bandwidth(), rows.shortest(), rows.longest(), lengths, cells);
    }

    /** Bins of 0, 1, 2-3, 4-7 and so on, from the first that has rows to the last. */
    public static List<MatrixProfile.Bin> histogram(CrsMatrix matrix) {
        int[] counts = new int[Integer.SIZE];
        for (int row = 0; row < matrix.rows(); row++) {
            counts[Integer.SIZE - Integer.numberOfLeadingZeros(matrix.rowLength(row))]++;
        }
        IntSummaryStatistics used =
                IntStream.range(0, counts.length).filter(bin -> counts[bin] > 0).summaryStatistics();
        return IntStream.rangeClosed(used.getMin(), used.getMax())
                .mapToObj(bin -> new MatrixProfile.Bin((int) ((1L << bin) / 2), (int) ((1L << bin) - 1), counts[bin]))
                .toList();
    }

    /** The pattern, in at most {@code maxHeight} by {@code maxWidth} cells. */
    public static List<String> pattern(CrsMatrix matrix, int maxHeight, int maxWidth) {
        int height = Math.min(maxHeight, matrix.rows());
        int width = Math.min(maxWidth, matrix.cols());
        double cellsPerColumn = (double) width / matrix.cols();
        int[][] counts = new int[height][width];
        IntStream.range(0, height).parallel().forEach(band -> {
            int end = matrix.rowStart()[(int) Math.ceilDiv((band + 1L) * matrix.rows(), height)];
            int first = matrix.rowStart()[(int) Math.ceilDiv((long) band * matrix.rows(), height)];
            for (int entry = first; entry < end; entry++) {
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
