package spmvm.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.kernel.Schedule;
import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permute;
import spmvm.matrix.Precision;
import spmvm.matrix.SellMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.measure.Samples;
import spmvm.result.Alpha;
import spmvm.run.AlphaMode;
import spmvm.run.Analysis;
import spmvm.run.Format;
import spmvm.run.Layout;
import spmvm.run.MemorySystem;
import spmvm.testing.Matrices;

class ModelTest {
    @ParameterizedTest
    @CsvSource({"43, 7.2", "165, 27.5", "151, 25.2"})
    void thePapersBandwidthsGiveItsBounds(double bandwidth, double gflops) {
        assertThat(new TrafficModel(12_000_000_000L, 1_000_000_000, 1000, 1000, 8).gflops(bandwidth, 0))
                .isCloseTo(gflops, within(0.05));
    }

    @Test
    void theBalanceIsThePapersEquationAndCanBeSolvedForAlpha() {
        TrafficModel model = new TrafficModel(12 * 1250, 1000, 100, 400, 8); // β = 0.8, Nnzr = 10, Nnzc = 2.5
        assertThat(model.bytesPerFlop(0.3)).isCloseTo(6 / 0.8 + 4 * 0.3 + 8.0 / 10, within(1e-12));
        assertThat(model.alphaFromTraffic(2 * 1000 * 9.5)).isCloseTo(0.3, within(1e-12));
        assertThat(model.idealAlpha()).isEqualTo(1 / 2.5);
        assertThat(new TrafficModel(8 * 1250, 1000, 100, 400, 4).bytesPerFlop(0.3))
                .isCloseTo(4 / 0.8 + 2 * 0.3 + 4.0 / 10, within(1e-12));
    }

    private static double alpha(SparseMatrix matrix, long cacheBytes) {
        return new AlphaSimulation(matrix, Precision.DOUBLE, 2, Schedule.GUIDED, cacheBytes).sampled();
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void alphaIsZeroIdealOrAWholeLineAsThePaperSays(Format format) {
        Function<String, SparseMatrix> convert = spec -> {
            CrsMatrix crs = Matrices.generated(spec);
            return Layout.of(format, 32, 256, Permute.BOTH, crs.rows(), crs.cols())
                    .forVariant(Variant.VECTOR512)
                    .convert(crs)
                    .matrix();
        };
        assertThat(alpha(convert.apply("gen:random:n=100000,cols=2000"), 1 << 20))
                .isLessThan(0.001);
        assertThat(alpha(convert.apply("gen:stencil5:n=500"), 1 << 19)).isCloseTo(0.2, withinPercentage(8));
        assertThat(alpha(convert.apply("gen:random:n=30000,cols=8000000"), 1 << 18))
                .isBetween(7.7, 8.0);
    }

    @Test
    void aLineHoldsSixteenFloats() {
        CrsMatrix matrix = Matrices.generated("gen:random:n=30000,cols=16000000");
        assertThat(new AlphaSimulation(matrix, Precision.SINGLE, 1, Schedule.STATIC, 1 << 18).sampled())
                .isBetween(15.5, 16.0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"gen:band:n=2000000,width=60000", "gen:stencil27:n=90", "gen:powerlaw:n=1000000"})
    void samplingStaysWithinFivePercent(String spec) {
        AlphaSimulation simulation = new AlphaSimulation(
                SellMatrix.of(Matrices.generated(spec), 8, 4096), Precision.DOUBLE, 2, Schedule.STATIC, 2 << 20);
        assertThat(simulation.sampled()).isCloseTo(simulation.complete(), withinPercentage(5));
    }

    @Test
    void sortingRaisesBetaAndThenAlpha() {
        CrsMatrix matrix = Matrices.generated("gen:band:n=400000");
        List<SellMatrix> sorted = Stream.of(1, 1024, 131_072)
                .map(sigma -> SellMatrix.of(matrix, 8, sigma))
                .toList();
        assertThat(sorted.stream().map(SellMatrix::beta)).isSorted();
        assertThat(alpha(sorted.get(1), 1 << 20)).isCloseTo(alpha(sorted.get(0), 1 << 20), withinPercentage(15));
        assertThat(alpha(sorted.get(2), 1 << 20)).isGreaterThan(4 * alpha(sorted.get(1), 1 << 20));
    }

    @Test
    void theCacheEvictsTheLeastRecentlyUsedLine() {
        SampledCache oneSet = new SampledCache(16 * 64, 0, 8);
        oneSet.readX(0, 16 * 8);
        oneSet.gatherX(new int[] {0, 16 * 8, 0}, 0, 3);
        assertThat(oneSet.xLinesLoaded()).isEqualTo(17);
        oneSet.readX(8, 1);
        assertThat(oneSet.xLinesLoaded()).isEqualTo(18);
    }

    @Test
    void theThreeSourcesOfAlphaStayApart() {
        TrafficModel model = new TrafficModel(12_000_000, 1_000_000, 100_000, 100_000, 8);
        MemorySystem memory = new MemorySystem(20.0, null, null, 1L << 20);
        Samples counted = new Samples(Collections.nCopies(7, 1e-3), 1, 13_600_000 + 8e6 * 0.25);
        Analysis analysis = Analysis.of(model, counted, memory, AlphaMode.AUTO, _ -> 0.5);
        assertThat(analysis.alpha()).isEqualTo(new Alpha(0.25, Alpha.Source.COUNTERS, 0.1, 0.25, 0.5, 0.8, null));
        assertThat(analysis.roofline().fraction()).isCloseTo(2 / (20 / 7.2), within(1e-12));
        Samples tooLittle = new Samples(counted.secondsPerProduct(), 1, 5e6);
        assertThat(Analysis.of(model, tooLittle, memory, AlphaMode.AUTO, _ -> 0.5)
                        .alpha()
                        .source())
                .isEqualTo(Alpha.Source.SIMULATED);
        assertThat(Analysis.of(model, tooLittle, memory, AlphaMode.COUNTERS, _ -> 0.5)
                        .alpha()
                        .value())
                .isNull();
        Analysis inCache =
                Analysis.of(model, tooLittle, new MemorySystem(20.0, null, null, 1L << 30), AlphaMode.AUTO, _ -> 0);
        assertThat(inCache.roofline().inCache()).isTrue();
        assertThat(Arrays.asList(inCache.roofline().fraction(), inCache.alpha().fromTime()))
                .containsOnlyNulls();
    }
}
