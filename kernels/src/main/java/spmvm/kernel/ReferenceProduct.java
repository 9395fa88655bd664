package spmvm.kernel;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.atomic.DoubleAccumulator;
import java.util.stream.IntStream;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.support.Parallel;

/** The plain product that every kernel is compared with, and the rounding error that each element of y may have. */
public final class ReferenceProduct {
    private final int[] rowStart;
    private final double[] values;
    private final double largestX;
    private final Operation operation;
    private final double[] y;

    /** For each element of y, the sum of the sizes of its terms that have finite factors. */
    private final double[] magnitude;

    private final double largestFactor;

    /** The smallest size of a factor, other than 0, that multiplies one that is not finite. */
    private final DoubleAccumulator smallestBesideInfinity = new DoubleAccumulator(Math::min, Double.POSITIVE_INFINITY);

    /** For a single real vector. */
    public ReferenceProduct(CrsMatrix matrix, double[] x) {
        this(matrix, x, Operation.PLAIN);
    }

    ReferenceProduct(CrsMatrix matrix, double[] x, Operation operation) {
        matrix.columnOrder().requireSize(x, operation.width());
        this.operation = operation;
        rowStart = matrix.rowStart();
        values = matrix.values();
        largestX = largestFinite(x);
        y = operation.newVectors(matrix.rows());
        magnitude = operation.newVectors(matrix.rows());
        Parallel.forRanges(matrix.rows(), (from, to) -> multiplyRows(matrix, x, from, to));
        double[] imaginary = operation.complex() ? matrix.imaginary().orElse(new double[0]) : new double[0];

        double largestValue = Math.max(largestFinite(matrix.values()), largestFinite(imaginary));
        largestFactor = Math.max(1, Math.max(largestValue, largestX));
    }

    private static double largestFinite(double[] values) {
        DoubleAccumulator all = new DoubleAccumulator(Math::max, 0);
        Parallel.forRanges(values.length, (from, to) -> {
            double largest = 0;
            for (int i = from; i < to; i++) {
                double size = Math.abs(values[i]);
                if (size > largest && size < Double.POSITIVE_INFINITY) {
                    largest = size;
                }
            }
            all.accumulate(largest);
        });
        return all.get();
    }

    private void multiplyRows(CrsMatrix matrix, double[] x, int from, int to) {
        int width = operation.width();
        double[] imaginary = matrix.imaginary().orElse(null);
        for (int row = from; row < to; row++) {
            for (int part = 0; part < width; part++) {
                for (int entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
                    int first = matrix.columns()[entry] * width;
                    add(row * width + part, operation.asMultiplied(matrix.values()[entry]), x[first + part]);
                    if (operation.complex()) {
                        double value = imaginary == null ? 0 : imaginary[entry];
                        add(row * width + part, part % 2 == 0 ? -value : value, x[first + (part ^ 1)]);
                    }
                }
            }
        }
    }

    private void add(int element, double value, double factor) {
        y[element] += value * factor;
        if (Double.isFinite(value) && Double.isFinite(factor)) {
            magnitude[element] += Math.abs(value * factor);
        } else if (Double.isFinite(value) || Double.isFinite(factor)) {
            double size = Math.abs(Double.isFinite(value) ? value : factor);
            smallestBesideInfinity.accumulate(size == 0 ? Double.POSITIVE_INFINITY : size);
        }
    }

    /** An element of A·x. For a single real vector, that is a row. */
    public double y(int row) {
        return y[row];
    }

    /** Whether a precision can hold the factors, and each row's sum over a number of products. */
    public boolean fits(Precision precision, int products) {
        return precision.isFinite(largestFactor)
                && Arrays.stream(magnitude).allMatch(sum -> precision.isFinite(sum * products));
    }

    /** Whether it {@link #fits} single precision. */
    public boolean fitsSingle(int products) {
        return fits(Precision.SINGLE, products);
    }

    /**
     * The first row, from 0, in which the order of summation decides whether the sum of the products overflows. No
     * result is wrong there.
     */
    public OptionalInt firstOverflowingRow(int products) {
        return IntStream.range(0, y.length)
                .filter(element -> mayOverflow(element, products, Precision.DOUBLE))
                .map(element -> element / operation.width())
                .findFirst();
    }

    private boolean mayOverflow(int element, double products, Precision precision) {
        return !precision.isFinite(1.001 * magnitude[element] * products);
    }

    /** Describes the first element of {@code actual} that differs from {@code products} times A·x beyond rounding. */
    public Optional<String> findMismatch(double[] actual, int products, Precision precision) {
        return findMismatch(actual, products, products, precision, 0);
    }

    /**
     * The same after products with several positive multiples of x, none larger than x.
     *
     * @param multiple how many times x they add up to
     * @param asymmetry the share of its Σ|a| by which the kernel's matrix may differ in a row
     */
    public Optional<String> findMismatch(
            double[] actual, long products, double multiple, Precision precision, double asymmetry) {
        double epsilon = precision.epsilon();
        double underflow = precision.underflowError(largestFactor);
        boolean mayVanish = precision.round(smallestBesideInfinity.get() / 2) == 0;
        for (int element = 0; element < y.length; element++) {
            int row = element / operation.width();
            double expected = multiple * y[element];
            double terms = (double) operation.parts() * (rowStart[row + 1] - rowStart[row]);
            double bound =
                    tolerance(products, terms, epsilon) * magnitude[element] + (products * (terms + 1) + 2) * underflow;
            boolean agrees = Double.isFinite(expected)
                    ? Math.abs(actual[element] - expected) <= bound
                    : Double.compare(actual[element], expected) == 0;
            agrees = agrees
                    || Math.abs(actual[element] - expected) <= bound + products * asymmetry * sizeOf(row) * largestX;

            // A factor that rounds to 0, by itself or as part of a scaled x, turns an infinity into NaN.

            agrees |= mayVanish && Double.isInfinite(expected) && Double.isNaN(actual[element]);
            // Rounding errors that add up over many products can take a sum over the limit too.
            if (!agrees && !mayOverflow(element, products * (1 + Math.min(1, products * terms * epsilon)), precision)) {
                return Optional.of(
                        describe(element) + " is " + actual[element] + ", but the reference has " + expected);
            }
        }
        return Optional.empty();
    }

    /**
     * How far the sum of some products may be off in a row, in units of one product's Σ|a·x|. It holds for sums in any
     * order: each term of the k-th product may be rounded to half an ε of k such units, and the reference rounds too.
     */
    public static double tolerance(long products, double terms, double epsilon) {
        return epsilon * products * ((terms + 1) * (products + 3) / 4 + 2);
    }

    private double sizeOf(int row) {
        return Arrays.stream(values, rowStart[row], rowStart[row + 1])
                .map(Math::abs)
                .filter(Double::isFinite)
                .sum();
    }

    private String describe(int element) {
        int part = element % operation.width();
        return (operation.complex() ? (part % 2 == 0 ? "the real" : "the imaginary") + " part of " : "")
                + "row " + (element / operation.width() + 1)
                + (operation.vectors() > 1 ? ", column " + (part / operation.parts() + 1) : "") + " of y";
    }
}
