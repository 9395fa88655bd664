package spmvm.cpu;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.cpu.jit.AccessCosts;
import spmvm.cpu.jit.StyleChooser;
import spmvm.format.Format;
import spmvm.format.Formats;
import spmvm.format.Layout;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.kernel.Schedule;
import spmvm.kernel.StoredVectors;
import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permute;
import spmvm.matrix.Precision;
import spmvm.testing.KernelCase;
import spmvm.testing.Matrices;

/** Every registered format with every CPU loop. Addresses are checked, and what the hardware lacks is emulated. */
class CpuContractTest {
    static List<KernelCase> cases() {
        return Stream.of(
                        KernelCase.onCpu(KernelCase.OPERATIONS, Variant.SCALAR, Variant.VECTOR512),
                        KernelCase.onCpu(
                                List.of(Operation.PLAIN, KernelCase.SINGLE, KernelCase.MIXED),
                                Variant.VECTOR128,
                                Variant.GATHER,
                                Variant.LOADS))
                .flatMap(List::stream)
                .toList();
    }

    @ParameterizedTest
    @MethodSource("cases")
    void keepsTheContract(KernelCase kernel) {
        try (Backend backend = new CpuBackend()) {
            kernel.assertContract(backend);
        }
    }

    /** Five vectors and then two single values, with the end of a panel between these. */
    @Test
    void aComplexElementStaysInOnePanel() {
        keepsTheContract(KernelCase.of(
                Formats.CRS,
                1,
                KernelOptions.defaults()
                        .withVariant(Variant.VECTOR128)
                        .withOperation(new Operation(Precision.SINGLE, true, 11))));
    }

    static Stream<KernelCase> widestGathers() {
        return KernelCase.onCpu(List.of(Operation.PLAIN, KernelCase.SINGLE), Variant.VECTOR512).stream()
                .filter(each -> each.format().has(Format.Trait.CPU_VARIANTS));
    }

    /** No variant names both a width and a way to read x, so the costs say that the gather is the faster. */
    @ParameterizedTest
    @MethodSource("widestGathers")
    void theMeasuredCostsChooseTheGather(KernelCase kernel) {
        Assumptions.assumeTrue(VectorHardware.detect().hasGather(), "needs a gather");
        StyleChooser fastGather = new StyleChooser((_, _) -> new AccessCosts(0.2, 0.9, 0.4));
        CrsMatrix matrix = kernel.matrices().getFirst();
        Layout layout = Layout.CRS
                .withFormat(kernel.format())
                .withShape(8, 64)
                .settled(matrix.rows(), matrix.cols(), kernel.options());
        try (Backend backend = new CpuBackend(List.of(), fastGather);
                Kernel prepared =
                        backend.prepare(layout.convert(matrix, fastGather).matrix(), kernel.options())) {
            assertThat(prepared.name()).doesNotContain("loads");
            kernel.assertContract(prepared, matrix, UnaryOperator.identity());
        }
    }

    @Property(seed = "7", tries = 150)
    void anyShapeChunkWindowTeamAndWidth(
            @ForAll long seed,
            @ForAll @IntRange(min = 1, max = 70) int chunkHeight,
            @ForAll @IntRange(min = 1, max = 300) int sigma,
            @ForAll @IntRange(min = 1, max = 200) int threads,
            @ForAll Schedule schedule,
            @ForAll Permute permute) {
        try (Backend backend = new CpuBackend(List.of())) {
            KernelCase.assertContractOfAny(
                    backend,
                    seed,
                    chunkHeight,
                    sigma,
                    permute,
                    KernelOptions.defaults().withThreads(threads).withSchedule(schedule));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "VECTOR512, 32, sell-loads-512x4",
        "VECTOR256, 32, sell-loads-256x8",
        "VECTOR512, 4, sell-loads-256x1",
        "VECTOR128, 7, sell-loads-128x3+scalar",
        "GATHER, 2, sell-streams-128x4",
        "GATHER, 3, sell-gather-128x1+scalar",
        "VECTOR512, 1, sell-scalar",
        "SCALAR, 32, sell-scalar"
    })
    void theNameSaysWhatRuns(Variant variant, int chunkHeight, String name) {
        KernelCase kernel = KernelCase.of(
                Formats.SELL, chunkHeight, KernelOptions.defaults().withVariant(variant));
        try (Backend backend = new CpuBackend();
                Kernel prepared = kernel.prepare(backend, Matrices.mixed(1, 150, 150))) {
            assertThat(prepared.name()).isEqualTo(name);
            kernel.assertContract(prepared, Matrices.mixed(1, 150, 150), UnaryOperator.identity());
        }
    }

    @Test
    void aPackedVectorHasSixteenRowsOnlyWhenAsked() {
        KernelCase kernel = KernelCase.of(
                Formats.SELL_PACKED,
                32,
                KernelOptions.defaults().withPrecision(Precision.SINGLE).withVariant(Variant.LOADS));
        try (Backend backend = new CpuBackend();
                Kernel prepared = kernel.prepare(backend, Matrices.mixed(1, 150, 150))) {
            assertThat(prepared.name())
                    .contains("loads-" + Math.min(256, VectorHardware.detect().bits()));
        }
    }

    static Stream<KernelCase> automatic() {
        return KernelCase.onCpu(List.of(Operation.PLAIN, new Operation(Precision.DOUBLE, false, 2)), Variant.AUTO)
                .stream();
    }

    @ParameterizedTest
    @MethodSource("automatic")
    void aSolverWorksOnTheStoredVectors(KernelCase kernel) {
        CrsMatrix matrix = kernel.matrices().get(2);
        int k = kernel.options().vectors();
        double[] x = Matrices.randomX(matrix.cols() * k);
        double[] expected = Matrices.times(matrix, x, kernel.options().operation());
        StoredVectors stored;
        try (Backend backend = new CpuBackend();
                Kernel prepared = kernel.prepare(backend, matrix)) {
            stored = prepared.storedVectors();
            for (int i = 0; i < x.length; i++) {
                stored.x().setAtIndex(JAVA_DOUBLE, stored.placeInX().applyAsLong(i / k) + i % k, x[i]);
            }
            prepared.run(1);
            assertThat(IntStream.range(0, expected.length)
                            .mapToDouble(i -> stored.y()
                                    .getAtIndex(JAVA_DOUBLE, stored.placeInY().applyAsLong(i / k) + i % k))
                            .toArray())
                    .isEqualTo(expected);
            assertThat(Arrays.stream(stored.y().toArray(JAVA_DOUBLE))
                            .map(Math::abs)
                            .sum())
                    .as("gaps are 0")
                    .isEqualTo(Arrays.stream(expected).map(Math::abs).sum());
        }
        assertThatThrownBy(() -> stored.y().get(JAVA_DOUBLE, 0)).isInstanceOf(IllegalStateException.class);
    }

    static Stream<KernelCase> foldable() {
        return automatic().filter(each -> !each.format().has(Format.Trait.SYMMETRIC));
    }

    /** x is 1 only at its start, so every entry counts only if its column was folded there. */
    @ParameterizedTest
    @MethodSource("foldable")
    void theProbeIsTheSameKernelOnFoldedColumns(KernelCase kernel) {
        CrsMatrix matrix = Matrices.byRule(64, 9000, false, row -> new Random(row).ints(9, 0, 9000));
        Operation operation = kernel.options().operation();
        int period = (operation.cachedColumnMask() + 1) * operation.vectors();
        double[] x = IntStream.range(0, 9000 * operation.vectors())
                .mapToDouble(i -> i < 2 * period ? 1 : 0)
                .toArray();
        double[] y = new double[64 * operation.vectors()];
        try (Backend backend = new CpuBackend();
                Kernel probe = backend.prepareWithCachedX(kernel.convert(matrix), kernel.options())) {
            probe.multiply(x, y);
            assertThat(y)
                    .isEqualTo(Matrices.times(
                            matrix,
                            DoubleStream.generate(() -> 1).limit(x.length).toArray(),
                            operation));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"columns", "values", "x", "y"})
    void aLoopThatLeavesAnArrayByOneElementFails(String array) {
        PlantedFault.multiply(new CpuBackend(), "none");

        assertThatThrownBy(() -> PlantedFault.multiply(new CpuBackend(), array)).hasMessageContaining("is in no array");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 8, 13, 32, 70, 1000})
    void thePlainKernelKeepsTheContract(int chunkHeight) {
        KernelCase plain = KernelCase.of(
                Formats.SELL,
                chunkHeight,
                KernelOptions.defaults().withVariant(Variant.PLAIN).withThreads(3));
        try (Backend backend = new CpuBackend();
                Kernel prepared = plain.prepare(backend, Matrices.mixed(1, 150, 150))) {
            assertThat(prepared.name()).startsWith("sell-plain");
            plain.assertContract(backend);
            assertThatThrownBy(() -> backend.prepare(Matrices.mixed(1, 9, 9), plain.options()))
                    .hasMessageContaining("takes sell");
        }
    }
}
