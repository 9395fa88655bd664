package spmvm.input.generate;

import java.util.List;
import java.util.stream.Stream;
import spmvm.matrix.CrsMatrix;
import spmvm.support.Parallel;

/** Replaces a matrix's values by random ones, uniform between −1 and 1. */
public final class RandomValues {
    private RandomValues() {}

    /**
     * Changes some rows in place, so nobody else may have them yet.
     *
     * @param transposed whether the rows are those of Aᵀ, which gets the transpose of what A would
     * @param symmetric whether an entry and its mirror image get the same value
     */
    public static void assign(CrsMatrix matrix, int firstRow, boolean transposed, boolean symmetric) {
        List<double[]> parts = Stream.concat(Stream.of(matrix.values()), matrix.imaginary().stream())
                .toList();
        for (int part = 0; part < parts.size(); part++) {
            double[] values = parts.get(part);
            Noise noise = new Noise(1 + part);
            Parallel.forRanges(matrix.rows(), (from, to) -> {
                for (int row = from; row < to; row++) {
                    for (int entry = matrix.rowStart()[row]; entry < matrix.rowStart()[row + 1]; entry++) {
                        int column = matrix.columns()[entry];
                        values[entry] = transposed
                                ? noise.entry(column, firstRow + row, symmetric)
                                : noise.entry(firstRow + row, column, symmetric);
                    }
                }
            });
        }
    }
}
