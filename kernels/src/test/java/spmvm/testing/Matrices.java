package spmvm.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import spmvm.kernel.Operation;
import spmvm.matrix.CrsMatrix;

/** Small matrices with small whole values, whose products are exact in any order and in either precision. */
public final class Matrices {
    private Matrices() {}

    public static CrsMatrix of(double[][] dense, int cols) {
        int[] start = new int[dense.length + 1];
        IntStream.Builder columns = IntStream.builder();
        DoubleStream.Builder values = DoubleStream.builder();
        for (int row = 0; row < dense.length; row++) {
            start[row + 1] = start[row];
            for (int column = 0; column < cols; column++) {
                if (dense[row][column] != 0) {
                    start[row + 1]++;
                    columns.add(column);
                    values.add(dense[row][column]);
                }
            }
        }
        return new CrsMatrix(
                dense.length,
                cols,
                start,
                columns.build().toArray(),
                values.build().toArray());
    }

    public static double[][] dense(CrsMatrix matrix) {
        double[][] dense = new double[matrix.rows()][matrix.cols()];
        for (int row = 0; row < matrix.rows(); row++) {
            for (int at = matrix.rowStart()[row]; at < matrix.rowStart()[row + 1]; at++) {
                dense[row][matrix.columns()[at]] = matrix.values()[at];
            }
        }
        return dense;
    }

    /** Stretches of empty, scattered, full, repeated and diagonal rows, with varying or constant values. */
    public static CrsMatrix mixed(long seed, int rows, int cols) {
        Random random = new Random(seed);
        double[][] dense = new double[rows][cols];
        int kind = 0;
        boolean constant = false;
        for (int row = 0; row < rows && cols > 0; row++) {
            if (row % 40 == 0) {
                kind = random.nextInt(4);
                constant = random.nextInt(4) == 0;
            }
            int special = random.nextInt(60);
            for (int column = 0; column < cols && special != 0; column++) {
                boolean present = special == 1
                        || switch (kind) {
                            case 0 -> random.nextInt(cols) < 6;
                            case 1 -> row % 3 == 0 || row == 0 ? random.nextInt(cols) < 9 : dense[row - 1][column] != 0;
                            case 2 -> (column - row) % 7 == 0 && Math.abs(column - row) < 30 && random.nextInt(40) > 0;
                            default -> Math.abs(column - row) < 6 && random.nextInt(3) == 0;
                        };
                dense[row][column] =
                        !present ? 0 : constant ? 3 : random.nextInt(1, 9) * (random.nextBoolean() ? 1 : -1);
            }
        }
        return of(dense, cols);
    }

    public static double[] defaultX(int cols) {
        return IntStream.range(0, cols).mapToDouble(j -> 1 + (j % 16) / 16.0).toArray();
    }

    public static double[] times(CrsMatrix matrix, double[] x) {
        return times(matrix, x, Operation.PLAIN);
    }

    /** Small whole numbers without a period, so that no wrong column reads the right value but by chance. */
    public static double[] randomX(int length) {
        return new Random(length).ints(length, -200, 200).asDoubleStream().toArray();
    }

    /** With the columns that a rule lists for each row, in any order, and random values or else ones. */
    public static CrsMatrix byRule(int rows, int cols, boolean constant, IntFunction<IntStream> columnsOfRow) {
        List<int[]> lists = IntStream.range(0, rows)
                .mapToObj(row -> columnsOfRow
                        .apply(row)
                        .filter(column -> column >= 0 && column < cols)
                        .sorted()
                        .distinct()
                        .toArray())
                .toList();
        int[] start = IntStream.concat(IntStream.of(0), lists.stream().mapToInt(list -> list.length))
                .toArray();
        Arrays.parallelPrefix(start, Integer::sum);
        return new CrsMatrix(
                rows,
                cols,
                start,
                lists.stream().flatMapToInt(Arrays::stream).toArray(),
                new Random(rows)
                        .ints(start[rows], 1, constant ? 2 : 9)
                        .asDoubleStream()
                        .toArray());
    }

    /** A + Aᵀ of a square matrix, with each entry blown up to a dense block. */
    public static CrsMatrix symmetric(CrsMatrix matrix, int block) {
        double[][] small = dense(matrix);
        double[][] dense = new double[small.length * block][small.length * block];
        for (int row = 0; row < dense.length; row++) {
            for (int column = 0; column < dense.length; column++) {
                dense[row][column] = (small[row / block][column / block] + small[column / block][row / block])
                        * (1 + (row + column) % 3);
            }
        }
        return of(dense, dense.length);
    }

    public static CrsMatrix withImaginaryParts(CrsMatrix matrix) {
        return matrix.withImaginary(
                new Random(3).ints(matrix.nnz(), -4, 5).asDoubleStream().toArray());
    }

    /** A·X by the textbook, which shares no code with the product. */
    public static double[] times(CrsMatrix matrix, double[] x, Operation operation) {
        int k = operation.vectors();
        double[] y = new double[matrix.rows() * operation.width()];
        for (int row = 0; row < matrix.rows(); row++) {
            for (int at = matrix.rowStart()[row]; at < matrix.rowStart()[row + 1]; at++) {
                double real = matrix.values()[at];
                double imaginary =
                        matrix.imaginary().isPresent() ? matrix.imaginary().get()[at] : 0;
                for (int v = 0, to = row * k, from = matrix.columns()[at] * k; v < k; v++, to++, from++) {
                    if (operation.complex()) {
                        y[2 * to] += real * x[2 * from] - imaginary * x[2 * from + 1];
                        y[2 * to + 1] += real * x[2 * from + 1] + imaginary * x[2 * from];
                    } else {
                        y[to] += real * x[from];
                    }
                }
            }
        }
        return y;
    }

    public static void assertSame(CrsMatrix actual, CrsMatrix expected) {
        assertThat(actual.cols()).isEqualTo(expected.cols());
        assertThat(actual.rowStart()).isEqualTo(expected.rowStart());
        assertThat(actual.columns()).isEqualTo(expected.columns());
        assertThat(Arrays.equals(actual.values(), expected.values()))
                .as("the values' bits are equal")
                .isTrue();
    }
}
