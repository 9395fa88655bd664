package spmvm.run;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.input.MatrixSource;
import spmvm.input.market.MarketWriter;
import spmvm.io.Terminal;
import spmvm.io.Text;
import spmvm.kernel.Kernel;
import spmvm.machine.Host;
import spmvm.matrix.Precision;
import spmvm.matrix.SparseMatrix;
import spmvm.measure.Estimate;
import spmvm.measure.Samples;
import spmvm.model.TrafficModel;
import spmvm.result.Exchange;
import spmvm.result.MatrixInfo;
import spmvm.result.MatrixProfile;
import spmvm.result.Outcome;
import spmvm.result.Reordering;
import spmvm.result.Result;
import spmvm.result.Settings;
import spmvm.result.Speedup;
import spmvm.result.Storage;
import spmvm.result.Timing;

/** Measures configurations in this process. It holds one converted matrix at a time, which back ends share. */
public final class LocalWorkload implements Workload {
    private final Problem problem;
    private final RunOptions options;
    private final Devices devices;
    private final Baselines baselines;
    private @Nullable Conversion current;
    private boolean yWritten;

    public LocalWorkload(Problem problem, RunOptions options, Devices devices) {
        this.problem = problem;
        this.options = options;
        this.devices = devices;
        baselines =
                new Baselines(baseline -> prepare(baseline, baseline.layout().convert(problem.matrix())));
    }

    public static LocalWorkload load(
            MatrixSource source, RunOptions options, Devices devices, int threads, Terminal terminal) {
        Configuration plain = Configuration.crs(BackendKind.CPU, threads, Precision.DOUBLE);
        Problem problem = Problem.load(source, options, () -> devices.memory(plain));
        Reordering reordering = problem.reordering();
        if (reordering != null) {
            terminal.say(Text.format(
                    "%s: RCM took %.2f s; bandwidth %d -> %d, simulated alpha %s -> %s",
                    source.name(),
                    reordering.seconds(),
                    reordering.bandwidthBefore(),
                    reordering.bandwidthAfter(),
                    Text.figure("%.3f", reordering.alphaBefore()),
                    Text.figure("%.3f", reordering.alphaAfter())));
        }
        return new LocalWorkload(problem, options, devices);
    }

    public Problem problem() {
        return problem;
    }

    @Override
    public MatrixInfo info() {
        return problem.info();
    }

    @Override
    public Optional<MatrixProfile> profile() {
        return Optional.of(problem.profile());
    }

    /** The configuration with the schedule that it will run under. */
    public Configuration resolve(Configuration configuration) {
        return configuration.resolved(requireNonNull(info().zeta()), () -> fitsCache(configuration));
    }

    /** Whether the matrix as CRS, with x and y, fits the cache that the configuration runs on. */
    public boolean fitsCache(Configuration configuration) {
        TrafficModel model =
                TrafficModel.of(problem.matrix(), configuration.options().precision());
        return devices.memory(configuration).holds(model.workingSetBytes());
    }

    @Override
    public Settings describe(Configuration configuration) {
        return resolve(configuration)
                .describe(devices.backend(configuration.backend()).device(), options.reorder(), null, null);
    }

    public Trial prepare(Configuration configuration, Conversion conversion) {
        return Trial.prepare(devices.backend(configuration.backend()), resolve(configuration), conversion, problem);
    }

    @Override
    public Result measure(Configuration configuration) {
        devices.memory(configuration); // Before the conversion, while there is most room for the benchmark.
        if (configuration.backend().isBaseline()) {
            return time(baselines.get(configuration));
        }
        if (current == null || !current.layout().equals(configuration.layout())) {
            current = null;
            System.gc(); // The next format then reuses this one's pages, and the process stays small.
            current = configuration.layout().convert(problem.matrix());
        }
        try (Trial trial = prepare(configuration, current)) {
            writeY(trial);
            return time(trial);
        }
    }

    private void writeY(Trial trial) {
        if (options.yFile() != null && !yWritten) {
            double[] y = new double[problem.matrix().rows()];
            problem.order().toOriginal(trial.verification().y(), y);
            MarketWriter.writeVector(options.yFile(), y);
            yWritten = true;
        }
    }

    /** Times a prepared configuration, in turn with the baselines. */
    public Result time(Trial trial) {
        Configuration configuration = trial.configuration();
        Kernel kernel = trial.warm().kernel();
        List<String> warnings = new ArrayList<>(problem.warnings());
        warnings.addAll(kernel.warnings());
        trial.warm().warning().ifPresent(warnings::add);
        if (!trial.isRight()) {
            return Result.without(
                    info(),
                    describe(configuration),
                    Outcome.wrong(kernel.name(), trial.verification().mismatch().orElseThrow(), warnings),
                    options.method());
        }
        if (configuration.backend() != BackendKind.OPENCL
                && Host.numaNodes(Host.teamCpus(configuration.options().threads())) > 1) {
            warnings.add(
                    "the threads span NUMA nodes, and memory is not placed by thread; use numactl, or --mpi with a rank for each node");
        }
        List<Trial> rivals = baselines.rivalsOf(configuration, options.baselines(), warnings);
        List<Samples> samples = Samples.interleave(
                Stream.concat(Stream.of(trial), rivals.stream())
                        .map(Trial::warm)
                        .toList(),
                options.minSeconds(),
                devices.meter(configuration.backend()));
        Samples own = samples.getFirst();
        own.noiseWarning(options.minSeconds()).ifPresent(warnings::add);
        List<Speedup> speedups = IntStream.range(0, rivals.size())
                .mapToObj(i -> {
                    Estimate ratio = Estimate.ofRatios(samples.get(i + 1).secondsPerProduct(), own.secondsPerProduct());
                    return new Speedup(
                            rivals.get(i).configuration().backend().toString(), ratio.median(), ratio.interval());
                })
                .toList();
        SparseMatrix matrix = trial.conversion().matrix();
        Precision precision = configuration.options().precision();
        Analysis analysis = Analysis.of(
                TrafficModel.of(matrix, precision),
                own,
                devices.memory(configuration),
                options.alphaMode(),
                cacheBytes -> configuration.simulateAlpha(matrix, cacheBytes));
        return new Result(
                info(),
                describe(configuration),
                Outcome.ok(kernel.name(), warnings),
                Timing.of(own, matrix.nnz()),
                Storage.of(
                        matrix.beta(),
                        matrix.storedBytes(precision),
                        trial.conversion().seconds(),
                        kernel.setupTimes()),
                analysis.alpha(),
                analysis.roofline(),
                speedups.stream()
                        .min(Comparator.comparingDouble(Speedup::value))
                        .orElse(null),
                speedups,
                problem.reordering(),
                Exchange.NONE,
                options.method());
    }

    @Override
    public void close() {
        baselines.close();
        current = null;
    }
}
