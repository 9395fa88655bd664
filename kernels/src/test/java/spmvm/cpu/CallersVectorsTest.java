package spmvm.cpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.format.Formats;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.matrix.SellMatrix;
import spmvm.support.UnavailableException;
import spmvm.testing.CallersCase;
import spmvm.testing.Compilers;
import spmvm.testing.Matrices;

/** y = A·x as a solver in Java gets it: in its own numbering, end to end, and with new values. */
class CallersVectorsTest {

    private static void assertMultiplies(Kernel kernel, CallersCase any, CrsMatrix matrix) {
        for (double[] x : List.of(any.infiniteX(), any.finiteX())) {
            double[] y = new double[matrix.rows()];
            Arrays.fill(y, -77);
            kernel.multiply(x, y);
            assertThat(y).as("%s", any).isEqualTo(Matrices.times(matrix, x));
            kernel.run(2);
            kernel.readY(y);
            int products = kernel.overwritesY() ? 1 : 3;
            assertThat(y)
                    .as("after further products, %s", any)
                    .isEqualTo(Arrays.stream(Matrices.times(matrix, x))
                            .map(value -> products * value)
                            .toArray());
        }
    }

    private static void assertTakesNewValues(Backend backend, CallersCase any, boolean endToEnd) {
        try (Kernel kernel = any.prepare(backend, endToEnd)) {
            assertThat(kernel.overwritesY()).isEqualTo(endToEnd);
            assertMultiplies(kernel, any, any.matrix());
            kernel.setValues(any.withOtherValues());
            assertMultiplies(kernel, any, any.withOtherValues());
        }
    }

    @Property(seed = "11", tries = 80)
    void anyKernelOnTheVectorApi(@ForAll long seed, @ForAll @IntRange(max = 99) int format, @ForAll boolean endToEnd) {
        try (Backend backend = new CpuBackend(List.of())) {
            assertTakesNewValues(
                    backend, CallersCase.any(Formats.ALL.get(format % Formats.ALL.size()), seed, true), endToEnd);
        }
    }

    @Test
    void everyFormatInC() {
        try (Backend backend = Compilers.backend("gcc")) {
            Formats.ALL.forEach(format -> assertTakesNewValues(
                    backend, CallersCase.any(format, format.name().hashCode(), true), true));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void severalComplexVectorsAndOneArrayAsBothXAndY(boolean endToEnd) {
        Operation operation = new Operation(Precision.DOUBLE, true, 3);
        CrsMatrix matrix = Matrices.withImaginaryParts(Matrices.mixed(5, 130, 130));
        double[] both = Matrices.randomX(130 * operation.width());
        double[] expected = Matrices.times(matrix, both, operation);
        KernelOptions options =
                KernelOptions.defaults().withOperation(operation).with(KernelOptions.END_TO_END, endToEnd);
        try (Backend backend = new CpuBackend();
                Kernel kernel = backend.prepare(SellMatrix.of(matrix, 8, 64), options)) {
            kernel.multiply(both, both);
        }
        assertThat(both).isEqualTo(expected);
    }

    @Test
    void refusedValuesChangeNothing() {
        CallersCase any = CallersCase.any(Formats.named("sell-symmetric").orElseThrow(), 3, true);
        CrsMatrix matrix = any.matrix();
        double[] infinite = matrix.values().clone();
        Arrays.fill(infinite, Double.POSITIVE_INFINITY);
        int[] reversed = IntStream.range(0, matrix.rows())
                .map(row -> matrix.rows() - 1 - row)
                .toArray();
        try (Backend backend = new CpuBackend(List.of());
                Kernel kernel = any.prepare(backend, false)) {
            for (int attempt = 0; attempt < 2; attempt++) {
                assertThatThrownBy(() -> kernel.setValues(matrix.selected(reversed)))
                        .isInstanceOf(IllegalArgumentException.class)
                        .hasMessageContaining("another pattern");
                for (CrsMatrix refused :
                        List.of(any.withAsymmetricValues().orElseThrow(), matrix.withValues(infinite))) {
                    assertThatThrownBy(() -> kernel.setValues(refused))
                            .isInstanceOf(IllegalArgumentException.class)
                            .hasMessageContaining("not symmetric or not finite");
                }
                assertMultiplies(kernel, any, matrix);
                kernel.setValues(matrix);
            }
        }
    }

    @Test
    void fixedValuesAreRefused() {
        CrsMatrix ones = Matrices.byRule(300, 300, true, row -> IntStream.of(row, row + 1));
        KernelOptions changing = KernelOptions.defaults().with(KernelOptions.CHANGING_VALUES, true);
        try (Backend backend = new CpuBackend();
                Kernel fixed = backend.prepare(PackedSellMatrix.of(ones, 16, 64));
                Kernel open = backend.prepare(PackedSellMatrix.of(ones, 16, 64, changing), changing)) {
            assertThat(fixed.name()).contains("const-");
            assertThat(open.name()).doesNotContain("const-", "int8-", "row-");
            assertThatThrownBy(() -> fixed.setValues(ones))
                    .isInstanceOf(UnavailableException.class)
                    .hasMessageContaining("fixed");
            assertThatThrownBy(() -> backend.prepare(PackedSellMatrix.of(ones, 16, 64), changing))
                    .isInstanceOf(UnavailableException.class)
                    .hasMessageContaining("packed for its present values");
        }
    }
}
