package spmvm.machine.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.bench.backend.MemorySystem;
import spmvm.bench.measure.Samples;
import spmvm.bench.run.AlphaSources;
import spmvm.bench.run.Analysis;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.team.Caches;
import spmvm.format.Format;
import spmvm.format.Formats;
import spmvm.input.option.AlphaMode;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.kernel.Schedule;
import spmvm.kernel.Variant;
import spmvm.kernel.Warning;
import spmvm.machine.counters.Events;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permute;
import spmvm.matrix.Precision;
import spmvm.matrix.SellMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.opencl.OpenClBackend;
import spmvm.results.records.Alpha;
import spmvm.testing.Components;
import spmvm.testing.KernelCase;
import spmvm.testing.Matrices;

class ModelTest {
    @ParameterizedTest
    @CsvSource({"43, 7.2", "165, 27.5", "151, 25.2"})
    void thePapersBandwidthsGiveItsBounds(double bandwidth, double gflops) {
        assertThat(touchingAll(Operation.PLAIN, 12_000_000_000L, 1_000_000_000, 1000, 1000)
                        .gflops(bandwidth, 0))
                .isCloseTo(gflops, within(0.05));
    }

    @Test
    void theBalanceIsThePapersEquationAndCanBeSolvedForAlpha() {
        TrafficModel model = touchingAll(Operation.PLAIN, 12 * 1250, 1000, 100, 400); // β = 0.8, Nnzr = 10, Nnzc = 2.5
        assertThat(model.bytesPerFlop(0.3)).isCloseTo(6 / 0.8 + 4 * 0.3 + 8.0 / 10, within(1e-12));
        assertThat(model.alphaFromTraffic(2 * 1000 * 9.5)).isCloseTo(0.3, within(1e-12));
        assertThat(model.idealAlpha()).isEqualTo(1 / 2.5);
        assertThat(touchingAll(KernelCase.SINGLE, 8 * 1250, 1000, 100, 400).bytesPerFlop(0.3))
                .isCloseTo(4 / 0.8 + 2 * 0.3 + 4.0 / 10, within(1e-12));
    }

    private static double alpha(SparseMatrix matrix, long cacheBytes) {
        return new AlphaSimulation(matrix, Operation.PLAIN, 2, Schedule.GUIDED, Caches.one(cacheBytes)).sampled();
    }

    static Stream<Format> generalFormats() {
        return Formats.ALL.stream().filter(format -> !format.has(Format.Trait.SYMMETRIC));
    }

    @ParameterizedTest
    @MethodSource("generalFormats")
    void alphaIsZeroIdealOrAWholeLineAsThePaperSays(Format format) {
        KernelCase kernel = new KernelCase(
                format, 32, 256, Permute.BOTH, KernelOptions.defaults().withVariant(Variant.VECTOR512));
        Function<String, SparseMatrix> convert = spec -> kernel.convert(Components.generated(spec));
        assertThat(alpha(convert.apply("gen:random:n=100000,cols=2000"), 1 << 20))
                .isLessThan(0.001);
        assertThat(alpha(convert.apply("gen:stencil5:n=500"), 1 << 19)).isCloseTo(0.2, withinPercentage(8));
        assertThat(alpha(convert.apply("gen:random:n=30000,cols=8000000"), 1 << 18))
                .isBetween(7.7, 8.0);
    }

    @Test
    void aLineHoldsSixteenFloats() {
        CrsMatrix matrix = Components.generated("gen:random:n=30000,cols=16000000");
        assertThat(new AlphaSimulation(matrix, KernelCase.SINGLE, 1, Schedule.STATIC, Caches.one(1 << 18)).sampled())
                .isBetween(15.5, 16.0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"gen:band:n=1000000,width=60000", "gen:stencil27:n=70", "gen:powerlaw:n=600000"})
    @Tag("slow")
    void samplingStaysWithinFivePercent(String spec) {
        AlphaSimulation simulation = new AlphaSimulation(
                SellMatrix.of(Components.generated(spec), 8, 4096),
                Operation.PLAIN,
                2,
                Schedule.STATIC,
                Caches.one(2 << 20));
        assertThat(simulation.sampled()).isCloseTo(simulation.simulate(0), withinPercentage(5));
    }

    @Test
    void sortingRaisesBetaAndThenAlpha() {
        CrsMatrix matrix = Components.generated("gen:band:n=400000");
        List<SellMatrix> sorted = Stream.of(1, 1024, 131_072)
                .map(sigma -> SellMatrix.of(matrix, 8, sigma))
                .toList();
        assertThat(sorted.stream().map(SellMatrix::beta)).isSorted();
        assertThat(alpha(sorted.get(1), 1 << 20)).isCloseTo(alpha(sorted.get(0), 1 << 20), withinPercentage(15));
        assertThat(alpha(sorted.get(2), 1 << 20)).isGreaterThan(4 * alpha(sorted.get(1), 1 << 20));
    }

    @Test
    void theCacheEvictsTheLeastRecentlyUsedLine() {
        SampledCache oneSet = new SampledCache(16 * 64, 0, Operation.PLAIN);
        oneSet.readX(0, 16 * 8);
        oneSet.gatherX(new int[] {0, 16 * 8, 0}, 0, 3);
        assertThat(oneSet.xLinesLoaded()).isEqualTo(17);
        oneSet.readX(8, 1);
        assertThat(oneSet.xLinesLoaded()).isEqualTo(18);
    }

    @Test
    void theThreeSourcesOfAlphaStayApart() {
        TrafficModel model = touchingAll(Operation.PLAIN, 12_000_000, 1_000_000, 100_000, 100_000);
        MemorySystem memory = new MemorySystem(20.0, 16.0, null, null, Caches.one(1 << 20), Caches.one(1 << 20));
        Samples counted = samples(
                Collections.nCopies(7, 1e-3),
                1,
                new Samples.Traffic(new Events("controllers", true), 13_600_000 + 8e6 * 0.25));
        Analysis analysis = analyse(model, counted, memory, 13, AlphaMode.AUTO, () -> 0.5);
        assertThat(analysis.alpha())
                .isEqualTo(
                        new Alpha(0.25, Alpha.Source.COUNTERS, 0.1, 0.25, 0.5, 0.8, null, "controllers", null, null));
        assertThat(analysis.roofline().fraction()).isCloseTo(2 / (20 / 7.2), within(1e-12));
        assertThat(analysis.roofline().readFraction()).isCloseTo(13.6 / 16, within(1e-12));
        Samples tooLittle =
                samples(counted.secondsPerProduct(), 1, new Samples.Traffic(new Events("controllers", true), 5e6));
        assertThat(analyse(model, tooLittle, memory, 13, AlphaMode.AUTO, () -> 0.5)
                        .alpha()
                        .source())
                .isEqualTo(Alpha.Source.SIMULATED);
        assertThat(analyse(model, tooLittle, memory, 13, AlphaMode.COUNTERS, () -> 0.5)
                        .alpha()
                        .value())
                .isNull();
        Analysis inCache = analyse(model, tooLittle, memory, 0.1, AlphaMode.AUTO, () -> 0);
        assertThat(inCache.roofline().inCache()).isTrue();
        assertThat(Arrays.asList(inCache.roofline().fraction(), inCache.alpha().fromTime()))
                .containsOnlyNulls();
    }

    @Test
    void severalVectorsShareTheMatrixAndWidenTheRowsOfX() {
        Operation eight = new Operation(Precision.DOUBLE, false, 8);
        assertThat(touchingAll(eight, 12 * 1250, 1000, 100, 400).bytesPerFlop(0.3))
                .isCloseTo(6 / (8 * 0.8) + 4 * 0.3 + 8.0 / 10, within(1e-12));
        assertThat(new AlphaSimulation(
                                Components.generated("gen:random:n=30000,cols=1000000"),
                                eight,
                                1,
                                Schedule.STATIC,
                                Caches.one(1 << 18))
                        .sampled())
                .isBetween(0.95, 1.05);
    }

    static Stream<Arguments> everyKernel() {
        return Stream.concat(
                KernelCase.onCpu(List.of(Operation.PLAIN), Variant.AUTO).stream()
                        .map(each -> Arguments.of(each, true)),
                KernelCase.onOpenCl(1, 4).stream()
                        .filter(each -> each.options().operation().equals(Operation.PLAIN))
                        .map(each -> Arguments.of(each, false)));
    }

    /** Of 40,000 rows and columns, 300 are used, and one row is far longer than the others. */
    @ParameterizedTest
    @MethodSource("everyKernel")
    void theBoundChargesOnlyWhatTheKernelTouches(KernelCase kernel, boolean onCpu) {
        if (!onCpu) {
            Components.openCl();
        }
        CrsMatrix matrix = Matrices.byRule(
                40_000,
                40_000,
                true,
                row -> row == 0 ? IntStream.range(0, 300) : row < 300 ? IntStream.of(0, row) : IntStream.empty());
        SparseMatrix converted = kernel.convert(matrix);
        try (Backend backend = onCpu ? new CpuBackend() : new OpenClBackend(null);
                Kernel prepared = backend.prepare(converted, kernel.options())) {
            TrafficModel model = TrafficModel.of(Operation.PLAIN, List.of(prepared.asRead(converted)), matrix.nnz(), 0);
            assertThat(model.cols()).isBetween(300L, 340L);
            assertThat(model.rows()).isGreaterThanOrEqualTo(300);
            boolean skipsPadding = !onCpu && !prepared.name().contains("chunk");
            assertThat(model.matrixBytes())
                    .isEqualTo(
                            skipsPadding && converted instanceof SellMatrix
                                    ? 12L * matrix.nnz()
                                    : skipsPadding
                                            ? Math.min(model.matrixBytes(), 16L * matrix.nnz())
                                            : converted.streamedBytes(Precision.DOUBLE));
        }
    }

    @Test
    void saysWhenTheCacheIsTooNearOrTheFigureOutOfReach() {
        TrafficModel model = touchingAll(Operation.PLAIN, 12_000_000, 1_000_000, 100_000, 100_000);
        BiFunction<Double, Long, List<Warning.Kind>> kinds = (seconds, cache) -> analyse(
                        model,
                        samples(Collections.nCopies(7, seconds), 1, null),
                        new MemorySystem(20.0, 20.0, 20.0, 100.0, Caches.one(cache), Caches.one(cache)),
                        13.6e6 / cache,
                        AlphaMode.AUTO,
                        () -> 0)
                .warnings()
                .stream()
                .map(Warning::kind)
                .toList();
        assertThat(kinds.apply(1e-3, 1L << 20)).isEmpty();
        assertThat(kinds.apply(1e-3, 1L << 24)).containsExactly(Warning.Kind.MODEL);
        assertThat(kinds.apply(2e-4, 1L << 20)).containsExactly(Warning.Kind.CLOCK);
        assertThat(kinds.apply(2e-4, 1L << 30)).isEmpty();
        assertThat(kinds.apply(2e-5, 1L << 30)).containsExactly(Warning.Kind.CLOCK);
        assertThat(model.alphaFromReads(12_800_000 + 8e6 * 0.25)).isEqualTo(0.25);
    }

    /** All threads read all of an x of 1.6 MB, which their caches hold together but not each. */
    @Test
    void severalCachesAreNotOneLargeOne() {
        CrsMatrix matrix = Components.generated("gen:random:n=200000,k=6");
        ToDoubleFunction<String> alpha = size ->
                new AlphaSimulation(matrix, Operation.PLAIN, 48, Schedule.STEALING, Caches.parse(size)).sampled();
        ToDoubleFunction<String> filled =
                size -> TrafficModel.cachesFilled(List.of(matrix), Operation.PLAIN, 0, 48, Caches.parse(size));
        assertThat(alpha.applyAsDouble("24M")).isZero();
        assertThat(alpha.applyAsDouble("24x512K"))
                .isCloseTo(alpha.applyAsDouble("512K"), withinPercentage(10))
                .isGreaterThan(4);
        assertThat(filled.applyAsDouble("24M"))
                .isCloseTo((12.0 * matrix.nnz() + 3.2e6) / (24 << 20), withinPercentage(1));
        assertThat(filled.applyAsDouble("24x1M")).isGreaterThan(1.5);
    }

    @Test
    void buffersAreReadAndWritten() {
        TrafficModel model = new TrafficModel(Operation.PLAIN, 1200, 100, 10, 10, 160, 50);
        assertThat(List.of(model.bytes(0), model.bytesRead(0), (double) model.workingSetBytes()))
                .containsExactly(1460.0, 1330.0, 1410.0);
    }

    private static TrafficModel touchingAll(Operation operation, long matrixBytes, long nnz, long rows, long cols) {
        return new TrafficModel(operation, matrixBytes, nnz, rows, cols, (rows + cols) * operation.rowBytes(), 0);
    }

    private static Analysis analyse(
            TrafficModel model,
            Samples samples,
            MemorySystem memory,
            double cachesFilled,
            AlphaMode mode,
            DoubleSupplier simulated) {
        AlphaSources sources = new AlphaSources(mode, samples.traffic(), null, null, simulated.getAsDouble());
        return Analysis.of(model, samples.seconds().median(), memory, cachesFilled, sources);
    }

    @Test
    void aSampledAlphaComesBeforeTheSimulatedAndAWideGapIsSaid() {
        TrafficModel model = touchingAll(Operation.PLAIN, 12_000_000, 1_000_000, 100_000, 100_000);
        Function<Double, AlphaSources> withSimulated =
                simulated -> new AlphaSources(AlphaMode.AUTO, null, new SampledAlpha(1.4, 1.3, 1.5), null, simulated);
        Alpha alpha = withSimulated.apply(0.05).combine(model, null, null);
        assertThat(List.of(alpha.value(), alpha.source(), alpha.simulated(), alpha.sampledCi95()))
                .containsExactly(1.4, Alpha.Source.SAMPLED, 0.05, List.of(1.3, 1.5));
        assertThat(withSimulated.apply(0.05).disagreement(model).orElseThrow().text())
                .contains("1.40", "0.05");
        assertThat(withSimulated.apply(0.9).disagreement(model)).isEmpty();
        Alpha fallback =
                new AlphaSources(AlphaMode.SAMPLED, null, null, "the clock is coarse", 0.05).combine(model, null, null);
        assertThat(List.of(fallback.source(), fallback.note()))
                .containsExactly(Alpha.Source.SIMULATED, "not sampled: the clock is coarse");
    }

    private static Samples samples(List<Double> seconds, int products, Samples.Traffic traffic) {
        return new Samples(seconds, products, traffic, Optional.empty(), false);
    }
}
