package spmvm.packed;

import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permutation;
import spmvm.matrix.Precision;
import spmvm.support.Parallel;

/**
 * The values of a matrix in which each column has only one, as in PageRank. A product scales x by them once, and then
 * multiplies by the pattern.
 *
 * @param factors for each column, its value over {@code unit}. None exceeds 1, so a finite x stays finite.
 * @param unit the value that the pattern is stored with, a power of two
 */
public record ColumnValues(double[] factors, double unit) {
    /** With fewer entries for each column, scaling x costs about what it saves. */
    private static final int FEWEST_ENTRIES = 4;

    /** Empty unless the matrix has such values, and they would otherwise take more than a byte each. */
    static Optional<ColumnValues> of(CrsMatrix matrix, EntryValues own, PackTarget target) {
        if (!target.scalesX()
                || target.changingValues()
                || matrix.nnz() < (long) FEWEST_ENTRIES * matrix.cols()
                || matrix.nnz() == 0
                || ValueForm.usualIn(matrix, own, target).bytes(Precision.DOUBLE) == Byte.BYTES) {
            return Optional.empty();
        }
        double[] values = new double[matrix.cols()];
        // Threads may race for a column in the first pass, so the second one decides.
        if (!agree(matrix, values, true) || !agree(matrix, values, false)) {
            return Optional.empty();
        }
        double largest = Arrays.stream(values).map(Math::abs).max().orElse(0);
        double unit = largest <= 1 ? 1 : Math.scalb(2.0, Math.getExponent(largest));
        Arrays.parallelSetAll(values, column -> values[column] / unit);
        // Dividing by a power of two changes no digit, as long as the result is a normal number in either precision.
        boolean isExact = Precision.SINGLE.isFinite(unit)
                && Arrays.stream(values).allMatch(factor -> factor == 0 || Math.abs(factor) >= Float.MIN_NORMAL);
        return isExact ? Optional.of(new ColumnValues(values, unit)) : Optional.empty();
    }

    /** Whether each entry has its column's value. With {@code learns}, a column that has none yet takes the entry's. */
    private static boolean agree(CrsMatrix matrix, double[] ofColumn, boolean learns) {
        AtomicBoolean agree = new AtomicBoolean(true);
        int[] columns = matrix.columns();
        double[] values = matrix.values();
        Parallel.forRanges(matrix.nnz(), (from, to) -> {
            for (int entry = agree.get() ? from : to; entry < to; entry++) {
                double known = ofColumn[columns[entry]];
                if (learns && known == 0 && Math.abs(values[entry]) >= Float.MIN_NORMAL) {
                    ofColumn[columns[entry]] = values[entry];
                } else if (known != values[entry]) {
                    agree.set(false);
                    return;
                }
            }
        });
        return agree.get();
    }

    ColumnValues inOrder(Permutation columnOrder) {
        double[] stored = new double[factors.length];
        columnOrder.toStored(factors, stored);
        return new ColumnValues(stored, unit);
    }
}
