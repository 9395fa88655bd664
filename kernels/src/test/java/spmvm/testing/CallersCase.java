package spmvm.testing;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import spmvm.format.Format;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Schedule;
import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permutation;
import spmvm.matrix.Permute;
import spmvm.matrix.Precision;

/**
 * A seeded kernel as a solver would use it: with any shape, team and precision, and half the time in another numbering.
 *
 * @param matrix in the caller's numbering
 */
public record CallersCase(KernelCase kernel, CrsMatrix matrix, Permutation numbering) {

    public static CallersCase any(Format format, long seed, boolean changingValues) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        CrsMatrix matrix = anyMatrix(format, random);
        List<Integer> order =
                new ArrayList<>(IntStream.range(0, matrix.rows()).boxed().toList());
        Collections.shuffle(order, random);
        // Blocks and diagonals would not survive a shuffle, so the caller gets the shuffled matrix.
        Permutation numbering = matrix.rows() == matrix.cols() && random.nextBoolean()
                ? Permutation.of(order.stream().mapToInt(Integer::intValue).toArray())
                : KernelOptions.NUMBERING.byDefault();
        Permutation inverse = Permutation.of(
                IntStream.range(0, numbering.size()).map(numbering::positionOf).toArray());
        KernelOptions options = KernelOptions.defaults()
                .withPrecision(Precision.values()[random.nextInt(2)])
                .withVariant(List.of(Variant.VECTOR128, Variant.VECTOR256, Variant.VECTOR512, Variant.GATHER)
                        .get(random.nextInt(4)))
                .withThreads(List.of(1, 2, 3, 7, 64).get(random.nextInt(5)))
                .withSchedule(Schedule.values()[random.nextInt(3)])
                .withAlongRows(format.has(Format.Trait.ALONG_ROWS))
                .with(KernelOptions.NUMBERING, numbering)
                .with(KernelOptions.CHANGING_VALUES, changingValues);
        KernelCase kernel = new KernelCase(
                format,
                random.nextInt(1, 70),
                random.nextInt(3) == 0 ? 1 : random.nextInt(300) + 1,
                Permute.values()[random.nextInt(2)],
                options);
        return new CallersCase(kernel, matrix.permuted(inverse, inverse), numbering);
    }

    private static CrsMatrix anyMatrix(Format format, Random random) {
        int rows = random.nextInt(1, 400);
        if (format.has(Format.Trait.SYMMETRIC)) {
            int block = random.nextInt(1, 7);
            return random.nextInt(3) == 0
                    ? Matrices.symmetric(
                            Matrices.byRule(
                                    3 * rows,
                                    3 * rows,
                                    false,
                                    row -> IntStream.of(row, row + 1, row + 37, row % 9 == 0 ? 3 : -1)),
                            1)
                    : Matrices.symmetric(Matrices.mixed(random.nextLong(), rows / block, rows / block), block);
        }
        return Matrices.mixed(random.nextLong(), rows, random.nextInt(3) > 0 ? rows : random.nextInt(6000));
    }

    public Kernel prepare(Backend backend, boolean endToEnd) {
        return backend.prepare(
                kernel.convert(matrix.permuted(numbering, numbering)),
                KernelCase.withForms(kernel.options()).with(KernelOptions.END_TO_END, endToEnd));
    }

    /** Symmetric values on the same pattern, with zeros and both signs. */
    public CrsMatrix withOtherValues() {
        double[] values = new double[matrix.nnz()];
        for (int row = 0; row < matrix.rows(); row++) {
            for (int entry = matrix.rowStart()[row]; entry < matrix.rowStart()[row + 1]; entry++) {
                values[entry] = (row * matrix.columns()[entry] + row + matrix.columns()[entry]) % 13 - 6;
            }
        }
        return matrix.withValues(values);
    }

    /** The same values, but for one off the diagonal. Empty if there is none. */
    public Optional<CrsMatrix> withAsymmetricValues() {
        double[] values = matrix.values().clone();
        for (int row = matrix.rows() - 1; row >= 0; row--) {
            int first = matrix.rowStart()[row];
            if (matrix.rowLength(row) > 0 && matrix.columns()[first] != row) {
                values[first]++;
                return Optional.of(matrix.withValues(values));
            }
        }
        return Optional.empty();
    }

    public double[] finiteX() {
        return Matrices.randomX(matrix.cols());
    }

    public double[] infiniteX() {
        double[] x = finiteX();
        for (int i = 0; i < x.length; i += 41) {
            x[i] = List.of(Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, Double.NaN)
                    .get(i % 3);
        }
        return x;
    }

    @Override
    public String toString() {
        return kernel + " on " + matrix.rows() + " x " + matrix.cols() + (numbering.isIdentity() ? "" : ", renumbered");
    }
}
