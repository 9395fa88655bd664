package spmvm.bench.measure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Device;
import spmvm.bench.backend.Devices;
import spmvm.bench.backend.Memory;
import spmvm.bench.backend.Provider;
import spmvm.bench.backend.SweepPlan;
import spmvm.bench.run.Forks;
import spmvm.bench.run.LocalWorkload;
import spmvm.bench.run.Pipeline;
import spmvm.bench.run.Recorder;
import spmvm.format.Format;
import spmvm.format.Formats;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixSource;
import spmvm.input.RowSelection;
import spmvm.input.option.AlphaMode;
import spmvm.input.option.Feature;
import spmvm.input.option.Options;
import spmvm.input.option.Request;
import spmvm.input.option.Settings;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Warning;
import spmvm.machine.host.Host;
import spmvm.machine.io.Terminal;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.results.records.Document;
import spmvm.results.records.Result;
import spmvm.results.records.Timing;
import spmvm.results.store.Outputs;
import spmvm.testing.Matrices;
import spmvm.timing.Batches;
import spmvm.timing.Estimate;

class MeasuringTest {
    private static final CrsMatrix MATRIX = Matrices.mixed(1, 50, 50);

    /** A kernel on a clock of its own, which can go wrong on purpose. */
    private static final class FakeKernel implements Kernel {
        private final DoubleBinaryOperator update;
        private final DoubleSupplier secondsPerProduct;
        private final double[] y = new double[MATRIX.rows()];
        private final List<Kernel> log;
        private int columnError;
        private boolean jitCompiled;
        private double slowdownOfNewX = 1;
        private boolean hasNewX;
        private double[] lastX = {};
        private double[] product = new double[MATRIX.rows()];

        FakeKernel(DoubleBinaryOperator update, DoubleSupplier secondsPerProduct, List<Kernel> log) {
            this.update = update;
            this.secondsPerProduct = secondsPerProduct;
            this.log = log;
        }

        @Override
        public String name() {
            return "fake";
        }

        @Override
        public boolean isJitCompiled() {
            return jitCompiled;
        }

        @Override
        public void setX(double[] x) {
            hasNewX = !Arrays.equals(x, lastX);
            lastX = x.clone();
            product = Matrices.times(
                    MATRIX,
                    IntStream.range(0, x.length)
                            .mapToDouble(j -> x[j < columnError ? j + columnError : j])
                            .toArray());
        }

        @Override
        public void clearY() {
            Arrays.fill(y, 0);
        }

        @Override
        public double run(int products) {
            log.add(this);
            for (int i = 0; i < products; i++) {
                Arrays.setAll(y, row -> update.applyAsDouble(y[row], product[row]));
            }
            double extra = hasNewX ? slowdownOfNewX - 1 : 0;
            hasNewX = false;
            return (products + extra) * secondsPerProduct.getAsDouble();
        }

        @Override
        public void readY(double[] target) {
            System.arraycopy(y, 0, target, 0, y.length);
        }

        @Override
        public void close() {}
    }

    @Test
    void theIntervalOfTheMedianIsTheTextbooks() {
        assertThat(Estimate.of(
                        IntStream.rangeClosed(1, 25).mapToObj(i -> 26.0 - i).toList()))
                .isEqualTo(new Estimate(13, 8, 18));
        assertThat(Estimate.of(
                        IntStream.rangeClosed(1, 100).mapToObj(i -> (double) i).toList()))
                .isEqualTo(new Estimate(50.5, 40, 61));
        assertThat(Estimate.of(List.of(1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 99.0))).isEqualTo(new Estimate(4, 1, 99));
    }

    private static Recorder recorder() {
        return new Recorder(Document.begin(List.of(), Host.describe()), Outputs.none(), Forks.NONE, Terminal.silent());
    }

    private static Result measure(DoubleBinaryOperator update) {
        return measure(new FakeKernel(update, () -> 1e-3, new ArrayList<>()));
    }

    /** Through the whole pipeline, on a back end that hands out this kernel. */
    private static Result measure(Kernel kernel) {
        Request request = Request.DEFAULTS
                .with(Options.MIN_TIME, 0.1)
                .with(Options.ALPHA, AlphaMode.OFF)
                .with(Options.CACHE_SIZE, "1M")
                .with(Options.BANDWIDTH, 10);
        record Fixed(String name, String spec) implements MatrixSource, Backend, Provider {
            static Kernel prepared;

            @Override
            public LoadedRows load(RowSelection selection) {
                return selection.from(MATRIX, List.of());
            }

            @Override
            public Set<Feature> features(Format format) {
                return Set.of(Feature.CPU_THREADS, Feature.THREAD_TEAM);
            }

            @Override
            public Device open(Devices run) {
                record Opened(Backend backend, Memory memory) implements Device {}
                return new Opened(this, run.hostMemory());
            }

            @Override
            public String device() {
                return name;
            }

            @Override
            public Kernel prepare(SparseMatrix matrix, KernelOptions asked) {
                return prepared;
            }

            @Override
            public void close() {}
        }
        Fixed.prepared = kernel;
        Fixed fixed = new Fixed("fake", "fake");
        try (Devices devices = new Devices(request, Host.describe(), List.of(), Terminal.silent());
                Pipeline pipeline = new Pipeline(
                        LocalWorkload.load(fixed, request, devices, Terminal.silent()),
                        devices,
                        SweepPlan.of(request),
                        recorder())) {
            return pipeline.measure(Configuration.on(fixed, Settings.NONE)
                    .with(Options.FORMAT, Formats.CRS)
                    .with(Options.THREADS, 1)
                    .settled(1, 1));
        }
    }

    @Test
    void aColumnThatIsWrongByAPeriodOfTheDefaultXIsCaught() {
        FakeKernel shifted = new FakeKernel(Double::sum, () -> 1e-3, new ArrayList<>());
        shifted.columnError = 16;
        assertThat(measure(shifted).outcome().reason()).contains("with a random x");
    }

    @Test
    void aRightKernelGetsTwoFlopsForEachEntry() {
        assertThat(measure(Double::sum).timing().gflops()).isCloseTo(2e-6 * MATRIX.nnz(), withinPercentage(1e-6));
    }

    @Test
    void aWrongKernelGetsNoFigureAndStatusOne() {
        for (DoubleBinaryOperator wrong :
                List.<DoubleBinaryOperator>of((y, ax) -> y + ax * (1 + 1e-11), (_, ax) -> ax, (_, _) -> Double.NaN)) {
            Result result = measure(wrong);
            assertThat(result.outcome().verified()).isFalse();
            assertThat(result.timing()).isEqualTo(Timing.NONE);
            Recorder recorder = recorder();
            recorder.add(result);
            assertThat(recorder.finish(null)).isEqualTo(1);
        }
    }

    @Test
    void warmUpOutlastsASlowStart() {
        double[] seconds = {1};
        assertThat(WarmUp.of(
                                new FakeKernel(
                                        Double::sum,
                                        () -> seconds[0] = Math.max(1e-4, seconds[0] / 2),
                                        new ArrayList<>()),
                                0,
                                isWarm -> isWarm)
                        .batches()
                        .roughSeconds())
                .isCloseTo(1e-4, within(1e-9));
    }

    @Test
    void interleavingCancelsDriftAndNoiseNamesItsFlag() {
        List<Kernel> log = new ArrayList<>();
        List<ReadyKernel> kernels = Stream.of(1e-4, 3e-4)
                .map(base -> {
                    Kernel kernel = new FakeKernel(Double::sum, () -> base * (1 + log.size() / 40), log);
                    return new ReadyKernel(
                            null, kernel, null, new Batches(kernel::run, base), Optional.empty(), null, null, null);
                })
                .toList();
        List<Samples> samples = new Interleaving(3, isOver -> isOver)
                .with(kernels.getFirst())
                .with(kernels.getLast())
                .run();
        assertThat(Estimate.ofRatios(
                                samples.getLast().secondsPerProduct(),
                                samples.getFirst().secondsPerProduct())
                        .median())
                .isCloseTo(3, within(1e-9));
        assertThat(samples.getFirst().productsPerSample()).isEqualTo(500);
        assertThat(samples.getFirst().warnings(3).getFirst().text()).contains("--min-time 12");
    }

    /** A busy machine takes nine seconds over the few products that come before the compilation. */
    @Test
    @Tag("slow")
    void aLateCompilationIsNotTakenForNone() {
        long compiled = System.nanoTime() + 9_000_000_000L;
        List<byte[]> garbage = new ArrayList<>();
        FakeKernel kernel = new FakeKernel(
                Double::sum,
                () -> {
                    if (System.nanoTime() < compiled) {
                        garbage.add(new byte[1 << 20]);
                        LockSupport.parkNanos(200_000_000);
                    }
                    return 0.2;
                },
                new ArrayList<>());
        kernel.jitCompiled = true;
        assertThat(WarmUp.of(kernel, 1000, isWarm -> isWarm).warning()).isEmpty();
        assertThat(garbage).hasSizeGreaterThan(10);
    }

    @Test
    void aKernelThatGoesWrongWhileItIsTimedGetsNoFigure() {
        int[] updates = {0};
        Result result = measure((y, ax) -> ++updates[0] > 60 * MATRIX.rows() && updates[0] % 7 == 0 ? y : y + ax);
        assertThat(result.outcome().reason()).contains("after the timed products");
        assertThat(result.timing()).isEqualTo(Timing.NONE);
    }

    @Test
    void aKernelThatIsFasterWithAnXThatItHasSeenIsFlagged() {
        FakeKernel keeping = new FakeKernel(Double::sum, () -> 1e-3, new ArrayList<>());
        assertThat(measure(keeping).outcome().warningKinds()).doesNotContain(Warning.Kind.CLOCK);
        keeping.slowdownOfNewX = 30;
        assertThat(measure(keeping).outcome().warnings()).anyMatch(text -> text.contains("reuses results"));
    }

    @Test
    void eachBatchIsWarmedUnlessThatIsSwitchedOff() {
        assertThat(untimedBatches(UnaryOperator.identity())).isEqualTo(25);
        assertThat(untimedBatches(Interleaving::withoutWarming)).isZero();
    }

    private static int untimedBatches(UnaryOperator<Interleaving> change) {
        List<Kernel> batches = new ArrayList<>();
        Kernel kernel = new FakeKernel(Double::sum, () -> 0.125, batches);
        ReadyKernel ready = new ReadyKernel(
                null, kernel, null, new Batches(kernel::run, 0.125), Optional.empty(), null, null, null);
        Samples samples = change.apply(new Interleaving(25 * 0.125, isOver -> isOver))
                .with(ready)
                .run()
                .getFirst();
        return batches.size() - samples.secondsPerProduct().size();
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-7, 1e-1})
    void batchesFollowASpeedThatTheWarmUpMisjudged(double believed) {
        Kernel kernel = new FakeKernel(Double::sum, () -> 1e-4, new ArrayList<>());
        ReadyKernel ready = new ReadyKernel(
                null, kernel, null, new Batches(kernel::run, believed), Optional.empty(), null, null, null);
        Samples samples =
                new Interleaving(0.25, isOver -> isOver).with(ready).run().getFirst();
        assertThat(samples.productsPerSample()).isBetween(99, 101);
        assertThat(samples.secondsPerProduct()).hasSizeBetween(20, 30);
    }
}
