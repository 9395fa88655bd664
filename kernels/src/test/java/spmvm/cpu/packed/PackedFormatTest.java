package spmvm.cpu.packed;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.PackedSellMatrix;
import spmvm.cpu.jit.AccessCosts;
import spmvm.cpu.jit.StyleChooser;
import spmvm.format.Formats;
import spmvm.kernel.Backend;
import spmvm.kernel.Choices;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Variant;
import spmvm.kernel.Warning;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permute;
import spmvm.matrix.Precision;
import spmvm.matrix.SparseMatrix;
import spmvm.packed.PackTarget;
import spmvm.testing.Compilers;
import spmvm.testing.KernelCase;
import spmvm.testing.Matrices;
import spmvm.testing.ValueKind;

class PackedFormatTest {
    static Stream<Arguments> patterns() {
        IntFunction<IntStream> diagonals = row -> IntStream.of(row - 50, row - 1, row, row + 1, row + 50);
        return Stream.of(
                Arguments.of("[stride", 8.7, Matrices.byRule(3200, 3200, false, diagonals)),
                Arguments.of("const-stride", 1.5, Matrices.byRule(3200, 3200, true, diagonals)),
                Arguments.of(
                        "shared-offset16",
                        9.7,
                        Matrices.byRule(960, 9000, false, row -> new Random(row / 3).ints(12, 0, 9000))),
                Arguments.of(
                        "[offset16", 10.7, Matrices.byRule(960, 9000, false, row -> new Random(row).ints(8, 0, 9000))),
                Arguments.of("[offset8", 9.9, Matrices.byRule(960, 200, false, row -> new Random(row).ints(8, 0, 200))),
                Arguments.of(
                        "[index32",
                        12.2,
                        Matrices.byRule(320, 900_000, false, row -> new Random(row).ints(8, 0, 900_000))),
                Arguments.of(
                        "const-index32",
                        4.7,
                        Matrices.byRule(320, 900_000, true, row -> new Random(row).ints(8, 0, 900_000))),
                Arguments.of("long-stride", 8.6, Matrices.byRule(3, 9000, false, _ -> IntStream.range(0, 9000))),
                Arguments.of(
                        "long-window",
                        9.7,
                        Matrices.byRule(3, 9000, false, row -> new Random(row).ints(12_000, 0, 9000))));
    }

    @ParameterizedTest
    @MethodSource("patterns")
    void picksTheEncodingThatTheContentAllows(String encoding, double mostBytesPerEntry, CrsMatrix pattern) {
        CrsMatrix matrix = ValueKind.DOUBLES.applyTo(pattern);
        KernelCase kernel = new KernelCase(
                Formats.SELL_PACKED,
                32,
                1024,
                Permute.BOTH,
                KernelOptions.defaults().withThreads(3).withVariant(Variant.VECTOR512));
        SparseMatrix packed = kernel.convert(matrix);
        assertThat((double) packed.storedBytes(Precision.DOUBLE) / matrix.nnz()).isLessThan(mostBytesPerEntry);
        try (Backend backend = new CpuBackend()) {
            for (int vectors : new int[] {1, 3}) {
                KernelCase wide = new KernelCase(
                        kernel.format(),
                        32,
                        1024,
                        Permute.BOTH,
                        kernel.options().withVectors(vectors));
                try (Kernel prepared = backend.prepare(packed, wide.options())) {
                    assertThat(prepared.name()).contains(encoding);
                    wide.assertContract(prepared, matrix, UnaryOperator.identity());
                }
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"false, 1", "true, 1", "false, 3", "true, 3"})
    void loopsMayBeNarrowerThanThePacking(boolean inC, int rowsPerNode) {
        CrsMatrix pattern = Matrices.byRule(
                640,
                9000,
                false,
                row -> row == 7
                        ? IntStream.range(0, 3000)
                        : IntStream.concat(
                                IntStream.of(row, row + 9),
                                new Random(row / rowsPerNode).ints(12, 700, row < 320 ? 900 : 9000)));
        Choices narrow = Choices.NONE.with(Choices.VECTOR_BITS, 128).with(Choices.INDICES_IN_WORDS, true);
        KernelCase any = KernelCase.of(
                Formats.SELL_PACKED,
                32,
                KernelOptions.defaults()
                        .withThreads(2)
                        .withVariant(Variant.LOADS)
                        .with(KernelOptions.CHOICES, narrow));
        try (Backend backend = inC ? Compilers.backend("gcc") : new CpuBackend()) {
            for (ValueKind kind : ValueKind.values()) {
                CrsMatrix matrix = kind.applyTo(pattern);
                try (Kernel kernel = any.prepare(backend, matrix)) {
                    assertThat(kernel.name()).startsWith("packed-loads-128x");
                    any.assertContract(kernel, matrix, UnaryOperator.identity());
                }
            }
        }
    }

    @Test
    void theCostOfAScatteredReadIsTheMeasuredOne() {
        IntUnaryOperator fetchCost = slowdown -> PackTarget.of(
                        new StyleChooser((_, _) -> new AccessCosts(1, slowdown, null)), Variant.LOADS, Precision.DOUBLE)
                .fetchCost();
        assertThat(IntStream.of(2, 4).map(fetchCost)).containsExactly(4, 12);
    }

    @Test
    void anExplicitZeroIsAnEntryAndNotFiller() {
        CrsMatrix matrix = new CrsMatrix(2, 2, new int[] {0, 1, 2}, new int[] {0, 1}, new double[] {-0.0, 2});
        double[] y = new double[2];
        try (Backend backend = new CpuBackend();
                Kernel kernel = backend.prepare(PackedSellMatrix.of(matrix, 32, 1, Permute.BOTH, Variant.VECTOR512))) {
            kernel.multiply(new double[] {Double.POSITIVE_INFINITY, 3}, y);
            assertThat(y).containsExactly(Double.NaN, 6);
            assertThat(kernel.typedWarnings()).extracting(Warning::kind).contains(Warning.Kind.SLOW_CODE);
        }
    }

    @ParameterizedTest
    @CsvSource({"GATHER, 1", "LOADS, 1", "VECTOR128, 1", "AUTO, 3"})
    void narrowValuesGiveTheSameProduct(Variant variant, int vectors) {
        try (Backend backend = new CpuBackend()) {
            KernelCase.of(
                            Formats.SELL_PACKED,
                            32,
                            KernelOptions.defaults().withVariant(variant).withVectors(vectors))
                    .assertContractOfNarrowValues(backend);
        }
    }

    @Test
    void aGraphOfOnesStoresNoValuesForItsLongRows() {
        CrsMatrix graph =
                Matrices.byRule(640, 60_000, true, row -> new Random(row).ints(row % 32 == 0 ? 3000 : 8, 0, 60_000));
        SparseMatrix packed = PackedSellMatrix.of(graph, 32, 1, Permute.BOTH, Variant.VECTOR512);
        assertThat((double) packed.storedBytes(Precision.DOUBLE) / graph.nnz()).isLessThan(3.2);
    }

    /** A few values lie just beyond what the form of their neighbours holds. A unit vector x reads each back bit for bit. */
    @Property(seed = "3", tries = 25)
    void noValueChangesByBeingNarrowed(@ForAll long seed, @ForAll ValueKind kind) {
        Random random = new Random(seed);
        CrsMatrix matrix = kind.applyTo(Matrices.mixed(seed, 130, 70));
        double[] edges = {0, 127, 128, -128, -129, 32_767, 32_768, -32_769, 16_777_217, 0.1, 1e-300, 1e300};
        random.ints(random.nextInt(12), 0, matrix.nnz())
                .forEach(entry -> matrix.values()[entry] = edges[random.nextInt(edges.length)]);
        double[] y = new double[matrix.rows()];
        try (Backend backend = new CpuBackend();
                Kernel kernel = backend.prepare(PackedSellMatrix.of(matrix, 16, 64, Permute.ROWS, Variant.LOADS))) {
            for (int column = 0; column < matrix.cols(); column++) {
                double[] x = new double[matrix.cols()];
                x[column] = 1;
                kernel.multiply(x, y);
                assertThat(y).isEqualTo(Matrices.times(matrix, x));
            }
        }
    }
}
