package spmvm.bench.measure;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import spmvm.input.LoadedRows;
import spmvm.kernel.Operation;
import spmvm.kernel.ReferenceProduct;
import spmvm.kernel.Warning;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.support.Parallel;
import spmvm.support.UnavailableException;

/**
 * The right results of one operation on a process's rows.
 *
 * @param timed for the x that is timed
 * @param probe for an x without a period, so that no wrong column can read the right value
 * @param warnings about values that slow the arithmetic down, or that it cannot hold
 */
public record Answers(Operation operation, int rows, Answer timed, Answer probe, List<Warning> warnings) {
    /** The number of products that verification adds up. */
    static final int PRODUCTS = 2;

    /** The probe's sums then overflow for no matrix of ordinary row lengths, and tiny values keep most of their digits. */
    private static final double PROBE_SCALE = 0x1p-12;

    /** An x as the kernel takes it, and the product with it. */
    public record Answer(double[] x, ReferenceProduct product) {}

    /**
     * Throws {@link UnavailableException} if the numbers would overflow the precision, which is no fault of a kernel.
     *
     * @param ownPart cuts the process's part out of a whole x
     */
    public static Answers of(CrsMatrix matrix, Operation operation, double[] x, UnaryOperator<double[]> ownPart) {
        ReferenceProduct timed = operation.reference(matrix, x);
        Precision stored = operation.valuePrecision();
        boolean valuesOverflow = operation.mixed()
                && Arrays.stream(matrix.values()).anyMatch(value -> Double.isFinite(value) && !stored.isFinite(value));
        // The reference is in double precision, and allows for its own overflow row by row.
        if (valuesOverflow
                || (operation.precision().bytes() < Double.BYTES && !timed.fits(operation.precision(), PRODUCTS))) {
            throw new UnavailableException(
                    "the values are beyond the range of " + stored + " precision; use --precision double");
        }

        double[] probe = operation.newVectors(matrix.cols());
        Parallel.forRanges(matrix.cols(), 64, (from, to) -> {
            SplittableRandom random = new SplittableRandom(from);
            for (int i = from * operation.width(); i < to * operation.width(); i++) {
                probe[i] = PROBE_SCALE * (1 + random.nextFloat());
            }
        });
        return new Answers(
                operation,
                matrix.rows(),
                new Answer(ownPart.apply(x), timed),
                new Answer(ownPart.apply(probe), operation.reference(matrix, probe)),
                warnings(matrix, operation, x, timed));
    }

    /** X[j][v] = 1 + ((j + v) mod 16)/16, plus i·((j mod 5) − 2)/4 if it is complex. */
    public static double[] defaultX(int cols, Operation operation) {
        double[] x = operation.newVectors(cols);
        Arrays.parallelSetAll(x, i -> {
            int row = i / operation.width();
            int part = i % operation.width();
            return part % operation.parts() == 0
                    ? 1 + (row + part / operation.parts()) % 16 / 16.0
                    : (row % 5 - 2) / 4.0;
        });
        return x;
    }

    private static List<Warning> warnings(CrsMatrix matrix, Operation operation, double[] x, ReferenceProduct timed) {
        List<Warning> warnings = new ArrayList<>();
        Stream<double[]> values = Stream.concat(
                Stream.of(matrix.values()), operation.complex() ? matrix.imaginary().stream() : Stream.empty());
        tooSmall(values.flatMapToDouble(Arrays::stream), operation.valuePrecision())
                .ifPresent(text -> warnings.add(Warning.Kind.VALUES.of(
                        "the matrix " + text + "; --random-values times its pattern without them")));
        tooSmall(Arrays.stream(x), operation.precision())
                .ifPresent(text -> warnings.add(Warning.Kind.VALUES.of("x " + text)));
        timed.firstOverflowingRow(1)
                .ifPresent(
                        _ -> warnings.add(
                                Warning.Kind.VALUES.of(
                                        "in some rows the order of summation decides whether y overflows, so these are checked with a smaller x alone")));
        if (!operation.complex() && matrix.imaginary().isPresent()) {
            warnings.add(Warning.Kind.INPUT.of(LoadedRows.REAL_PART_ONLY));
        }
        return warnings;
    }

    private static Optional<String> tooSmall(DoubleStream values, Precision precision) {

        OptionalDouble smallest = values.filter(value -> value != 0 && Math.abs(value) < precision.smallestNormal())
                .map(Math::abs)
                .min();
        return smallest.stream()
                .mapToObj(value -> precision.round(value) == 0
                        ? "has values below the range of " + precision + " precision: " + value
                                + " becomes 0, and subnormal ones lose digits and can be slow"
                        : "has values that are subnormal in " + precision + " precision, such as " + value
                                + ", which many processors multiply slowly")
                .findFirst();
    }
}
