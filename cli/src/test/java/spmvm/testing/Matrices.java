package spmvm.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import spmvm.input.generate.GeneratedMatrix;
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

    /** A·x from the dense form, which shares no code with the product. */
    public static double[] times(CrsMatrix matrix, double[] x) {
        return Arrays.stream(dense(matrix))
                .mapToDouble(row -> {
                    double sum = 0;
                    for (int column = 0; column < row.length; column++) {
                        sum += row[column] == 0 ? 0 : row[column] * x[column];
                    }
                    return sum;
                })
                .toArray();
    }

    public static CrsMatrix generated(String spec) {
        return new GeneratedMatrix(spec).load().matrix();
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
