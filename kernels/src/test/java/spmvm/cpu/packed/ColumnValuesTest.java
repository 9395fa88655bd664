package spmvm.cpu.packed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.PackedSellMatrix;
import spmvm.format.Formats;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.testing.Compilers;
import spmvm.testing.KernelCase;
import spmvm.testing.Matrices;

class ColumnValuesTest {
    private static CrsMatrix byColumn(CrsMatrix pattern, IntToDoubleFunction valueOfColumn) {
        return pattern.withValues(
                Arrays.stream(pattern.columns()).mapToDouble(valueOfColumn).toArray());
    }

    private static void assertScalesX(Backend backend, long seed, int threads) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        int rows = random.nextInt(100, 400);
        int cols = random.nextBoolean() ? rows : random.nextInt(30, rows);
        CrsMatrix pattern = Matrices.byRule(
                rows, cols, true, row -> new Random(seed + row).ints(row % 50 == 7 ? 300 : 5 + row % 6, 0, cols));
        double scale = random.nextBoolean() ? 1 : 0x1p-6;
        CrsMatrix matrix = byColumn(pattern, column -> scale * (column % 37 - 11) / 4);
        Operation operation = List.of(
                        Operation.PLAIN, KernelCase.SINGLE, KernelCase.MIXED, new Operation(Precision.DOUBLE, false, 3))
                .get(random.nextInt(4));
        KernelOptions options = KernelOptions.defaults()
                .withThreads(threads)
                .withOperation(operation)
                .withVariant(List.of(Variant.VECTOR128, Variant.VECTOR512, Variant.GATHER)
                        .get(random.nextInt(3)));
        KernelCase any = KernelCase.of(Formats.SELL_PACKED, 16, options);
        try (Kernel kernel = any.prepare(backend, matrix)) {
            assertThat(kernel.name()).contains("by-column");
            any.assertContract(kernel, matrix, UnaryOperator.identity());
        }
    }

    @Property(seed = "36", tries = 12)
    void anyMatrixOnAnyTeam(@ForAll long seed) {
        try (Backend backend = new CpuBackend(List.of())) {
            IntStream.of(1, 2, 3, 64).forEach(threads -> assertScalesX(backend, seed, threads));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 64})
    void inC(int threads) {
        try (Backend backend = Compilers.backend("gcc")) {
            assertScalesX(backend, threads, threads);
        }
    }

    @Test
    void aWalkTakesAboutTheBytesOfItsPatternUnlessOneValueDiffers() {
        CrsMatrix graph = Matrices.byRule(5000, 5000, true, row -> new Random(row).ints(40, 0, 5000));
        CrsMatrix walk = byColumn(graph, column -> 1.0 / (3 + column % 50));
        ToDoubleFunction<CrsMatrix> bytesEach =
                matrix -> (double) PackedSellMatrix.of(matrix, 16, 256).storedBytes(Precision.DOUBLE) / matrix.nnz();

        assertThat(bytesEach.applyAsDouble(walk)).isCloseTo(bytesEach.applyAsDouble(graph) + 0.2, within(0.05));
        walk.values()[walk.nnz() - 1] = Math.nextUp(walk.values()[walk.nnz() - 1]);
        assertThat(bytesEach.applyAsDouble(walk)).isGreaterThan(10);
    }

    @Test
    void aScaledXThatWouldOverflowSpoilsNoOtherRow() {
        CrsMatrix matrix = byColumn(
                Matrices.byRule(200, 200, true, row -> IntStream.rangeClosed(row, row + 5 + row % 3)),
                column -> 1e10 + column + 0.5);
        double[] x = new double[200];
        x[100] = 1e300;
        double[] y = new double[200];
        try (Backend backend = new CpuBackend();
                Kernel kernel = backend.prepare(PackedSellMatrix.of(matrix, 16, 1))) {
            assertThat(kernel.name()).contains("by-column");
            kernel.multiply(x, y);
        }
        assertThat(y).isEqualTo(Matrices.times(matrix, x));
    }
}
