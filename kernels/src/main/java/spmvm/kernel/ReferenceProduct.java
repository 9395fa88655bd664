package spmvm.kernel;

import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.atomic.DoubleAccumulator;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.support.Heap;
import spmvm.support.Parallel;

/** The plain product that every kernel is held against, with the rounding error that each row may have. */
public final class ReferenceProduct {
    private final int[] rowStart;
    private final double[] y;
    private final double[] magnitude;
    private final double largestFactor;

    public ReferenceProduct(CrsMatrix matrix, double[] x) {
        matrix.columnOrder().requireSize(x);
        Heap.require(16L * matrix.rows(), "the reference product");
        rowStart = matrix.rowStart();
        y = new double[matrix.rows()];
        magnitude = new double[matrix.rows()];
        DoubleAccumulator largest = new DoubleAccumulator(Math::max, 1);
        Parallel.forRanges(matrix.rows(), (from, to) -> largest.accumulate(multiplyRows(matrix, x, from, to)));
        largestFactor = largest.get();
    }

    /** Returns the largest finite factor, which scales what the other factor loses if it underflows. */
    private double multiplyRows(CrsMatrix matrix, double[] x, int from, int to) {
        double largest = 0;
        for (int row = from; row < to; row++) {
            for (int entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
                double value = matrix.values()[entry];
                double factor = x[matrix.columns()[entry]];
                y[row] += value * factor;
                magnitude[row] += Math.abs(value * factor);
                double size = Math.abs(value) + Math.abs(factor);
                if (size > largest && size < Double.POSITIVE_INFINITY) {
                    largest = size;
                }
            }
        }
        return largest;
    }

    /** A·x for one row. */
    public double y(int row) {
        return y[row];
    }

    /** Whether single precision can hold the factors, and each row's sum over so many products, where doubles can. */
    public boolean fitsSingle(int products) {
        return largestFactor <= Float.MAX_VALUE
                && Arrays.stream(magnitude).noneMatch(sum -> Double.isFinite(sum) && sum * products > Float.MAX_VALUE);
    }

    /** Describes the first row of {@code actual} that is not, within rounding, the sum of so many products. */
    public Optional<String> findMismatch(double[] actual, int products, Precision precision) {
        double epsilon = precision == Precision.DOUBLE ? Math.ulp(1.0) : Math.ulp(1.0f);
        double underflow = precision == Precision.DOUBLE ? Double.MIN_NORMAL : Float.MIN_NORMAL * largestFactor;
        for (int row = 0; row < y.length; row++) {
            double expected = products * y[row];
            // The classic bound for a sum in any order, once for the kernel and once for the reference.
            double bound = (products * (rowStart[row + 1] - rowStart[row] + 1.0) + 2)
                    * (epsilon * products * magnitude[row] + underflow);
            boolean agrees = Double.isFinite(expected)
                    ? Math.abs(actual[row] - expected) <= bound
                    : Double.compare(actual[row], expected) == 0;
            if (!agrees) {
                return Optional.of(
                        "row " + (row + 1) + " of y is " + actual[row] + ", but the reference has " + expected);
            }
        }
        return Optional.empty();
    }
}
