package spmvm.bench.tune;

import java.util.Arrays;
import java.util.stream.IntStream;
import spmvm.matrix.CrsMatrix;
import spmvm.support.Sampling;

/** Stretches of rows from all over a large matrix, from which the padding of SELL is judged. */
final class RowSample {
    private static final int STRETCHES = 4;

    /** As long as the longest sorting window that the tuner tries, short of all rows. */
    private static final int STRETCH_ROWS = 131_072;

    private RowSample() {}

    /** A matrix with these rows' lengths. It is the matrix itself if a sample would save little. */
    static CrsMatrix of(CrsMatrix matrix) {
        if (matrix.rows() < 3 * STRETCHES * STRETCH_ROWS) {
            return matrix;
        }
        return matrix.selected(Arrays.stream(Sampling.spreadOver(matrix.rows() / STRETCH_ROWS, STRETCHES))
                .flatMap(stretch -> IntStream.range(stretch * STRETCH_ROWS, (stretch + 1) * STRETCH_ROWS))
                .toArray());
    }
}
