package spmvm.cpu.product;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.jit.StyleChooser;
import spmvm.format.Formats;
import spmvm.format.Layout;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.matrix.SparseMatrix;
import spmvm.support.UnavailableException;
import spmvm.testing.KernelCase;
import spmvm.testing.Matrices;

class DeferredValuesTest {
    private static SparseMatrix convert(String format, CrsMatrix matrix, KernelOptions options, boolean deferring) {
        return Layout.CRS
                .withFormat(Formats.named(format).orElseThrow())
                .withShape(16, 256)
                .settled(matrix.rows(), matrix.cols(), options)
                .convert(matrix, StyleChooser.MEASURING, deferring)
                .matrix();
    }

    /** Whole diagonals, pieces of diagonals and single entries, with more values than one buffer takes. */
    private static CrsMatrix symmetric(long seed, int block) {
        int rows = 4000 / block;
        return Matrices.symmetric(
                Matrices.byRule(
                        rows,
                        rows,
                        false,
                        row -> IntStream.concat(
                                IntStream.of(row, row - 1, row ^ (8 << row / 512)),
                                new Random(seed + row).ints(row % 7, 0, rows))),
                block);
    }

    @Property(seed = "36", tries = 4)
    void anyTeamWritesEachValueToItsPlace(@ForAll long seed) {
        CrsMatrix matrix = symmetric(seed, 1 + Math.floorMod(seed, 2));
        try (Backend backend = new CpuBackend(List.of())) {
            for (int threads : new int[] {1, 2, 3, 64}) {
                KernelOptions options = KernelOptions.defaults()
                        .withThreads(threads)
                        .with(KernelOptions.CHANGING_VALUES, threads % 2 == 0);
                for (String format : List.of("sell-packed", "sell-symmetric")) {
                    try (Kernel kernel = backend.prepare(convert(format, matrix, options, true), options)) {
                        KernelCase.of(Formats.named(format).orElseThrow(), 16, options)
                                .assertContract(kernel, matrix, UnaryOperator.identity());
                    }
                }
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"sell", "sell-packed", "sell-symmetric"})
    void otherwiseTheSourceMayChange(String format) {
        CrsMatrix matrix = symmetric(1, 1);
        double[] x = Matrices.randomX(matrix.cols());
        double[] expected = Matrices.times(matrix, x);
        SparseMatrix converted = convert(format, matrix, KernelOptions.defaults(), false);
        Arrays.fill(matrix.values(), 5);
        double[] y = new double[matrix.rows()];
        try (Backend backend = new CpuBackend();
                Kernel kernel = backend.prepare(converted)) {
            kernel.multiply(x, y);
        }
        assertThat(y).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({
        "Infinity, 1, DOUBLE, true",
        "Infinity, 1, DOUBLE, false",
        "1e300, 1, SINGLE, true",
        "Infinity, Infinity, DOUBLE, true",
        "1e300, 1e300, SINGLE, false"
    })
    void oneTriangleRefusesValuesThatAreNotFinite(double first, double second, Precision precision, boolean deferring) {
        CrsMatrix matrix = Matrices.of(new double[][] {{1, first, 0}, {first, 1, second}, {0, second, 1}}, 3);
        KernelOptions options = KernelOptions.defaults().withThreads(2).withPrecision(precision);
        try (Backend backend = new CpuBackend()) {
            assertThatThrownBy(() -> backend.prepare(convert("sell-symmetric", matrix, options, deferring), options))
                    .isInstanceOf(UnavailableException.class)
                    .hasMessageContaining("needs finite values");
        }
    }
}
