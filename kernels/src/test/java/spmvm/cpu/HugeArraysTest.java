package spmvm.cpu;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.kernel.StoredVectors;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.HybMatrix;
import spmvm.matrix.JdsMatrix;
import spmvm.matrix.Permute;
import spmvm.matrix.Precision;
import spmvm.matrix.SellMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.support.UnavailableException;
import spmvm.testing.Compilers;
import spmvm.testing.Matrices;

/** Where offsets outgrow 32 bits. These need a heap of 5 GB, and 10 GB beside it. */
@Tag("slow")
class HugeArraysTest {
    private static final int ROWS = 70;

    private static List<CpuBackend> backends() {
        return List.of(new CpuBackend(), Compilers.backend("gcc"));
    }

    private static CrsMatrix reachingTheEnd(int cols) {
        return Matrices.byRule(ROWS, cols, true, row -> IntStream.of(row, cols / 2 + row, cols - 1 - row));
    }

    /** Up to 2²⁸ − 1024 columns, Java's loops hold a column as an offset in bytes. */
    @ParameterizedTest
    @ValueSource(ints = {(1 << 28) - 1024, (1 << 28) - 1023, (1 << 28) + 1000})
    void theLastColumnsAreReachedOnBothSidesOfTheSwitch(int cols) {
        CrsMatrix crs = reachingTheEnd(cols);
        for (CpuBackend backend : backends()) {
            for (SparseMatrix matrix : List.of(
                    crs,
                    SellMatrix.of(crs, 8, 1),
                    PackedSellMatrix.of(crs, 16, 1),
                    new JdsMatrix(crs, Permute.ROWS),
                    new HybMatrix(crs))) {
                check(backend, crs, matrix, KernelOptions.defaults());
            }
            backend.close();
        }
    }

    @Test
    void vectorsTimesColumnsMayPassTwoToThe31() {
        CrsMatrix crs = reachingTheEnd((1 << 27) + 1000);
        KernelOptions options = KernelOptions.defaults().withOperation(new Operation(Precision.SINGLE, false, 16));
        assertThatThrownBy(() -> options.operation().newVectors(crs.cols())).isInstanceOf(UnavailableException.class);
        for (CpuBackend backend : backends()) {
            check(backend, crs, crs, options);
            check(backend, crs, SellMatrix.of(crs, 8, 1), options);
            backend.close();
        }
    }

    /** Only the last vector's elements that are used are set, in the kernel's own x. */
    private static void check(Backend backend, CrsMatrix crs, SparseMatrix matrix, KernelOptions options) {
        boolean single = options.precision() == Precision.SINGLE;
        int last = options.operation().width() - 1;
        try (Kernel kernel = backend.prepare(matrix, options)) {
            StoredVectors stored = kernel.storedVectors();
            for (int column : crs.columns()) {
                long place = stored.placeInX().applyAsLong(column) + last;
                if (single) {
                    stored.x().setAtIndex(JAVA_FLOAT, place, 1 + column % 13);
                } else {
                    stored.x().setAtIndex(JAVA_DOUBLE, place, 1 + column % 13);
                }
            }
            kernel.run(1);
            double[] y = options.operation().newVectors(ROWS);
            kernel.readY(y);
            for (int row = 0; row < ROWS; row++) {
                double expected = IntStream.range(3 * row, 3 * row + 3)
                        .mapToDouble(entry -> crs.values()[entry] * (1 + crs.columns()[entry] % 13))
                        .sum();
                assertThat(y[row * (last + 1) + last]).as(kernel.name()).isCloseTo(expected, within(1e-4));
            }
        }
    }

    @Test
    void theValuesMayPassTwoToThe31Bytes() {
        int width = 1000;
        int rows = (1 << 28) / width + 5000;
        int[] columns = new int[rows * width];
        double[] values = new double[columns.length];
        Arrays.parallelSetAll(columns, entry -> entry % width);
        Arrays.parallelSetAll(values, entry -> entry / width);
        CrsMatrix crs = new CrsMatrix(
                rows,
                width,
                IntStream.rangeClosed(0, rows).map(row -> row * width).toArray(),
                columns,
                values);
        double[] x = IntStream.range(0, width).asDoubleStream().toArray();
        double[] y = new double[rows];
        for (CpuBackend backend : backends()) {
            try (backend;
                    Kernel kernel = backend.prepare(crs)) {
                kernel.multiply(x, y);
                assertThat(y)
                        .isEqualTo(IntStream.range(0, rows)
                                .mapToDouble(row -> row * 499_500.0)
                                .toArray());
            }
        }
    }
}
