package spmvm.bench.distributed;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Device;
import spmvm.bench.backend.Devices;
import spmvm.bench.backend.Eviction;
import spmvm.bench.backend.MemorySystem;
import spmvm.bench.backend.SweepPlan;
import spmvm.bench.measure.Answers;
import spmvm.bench.measure.Findings;
import spmvm.bench.measure.ReadyKernel;
import spmvm.bench.run.KernelFigures;
import spmvm.bench.run.Problem;
import spmvm.bench.run.WarmConversion;
import spmvm.bench.run.Workload;
import spmvm.format.Format;
import spmvm.format.Layout;
import spmvm.input.MatrixSource;
import spmvm.input.MatrixSums;
import spmvm.input.option.AlphaMode;
import spmvm.input.option.Option;
import spmvm.input.option.Options;
import spmvm.input.option.Reorder;
import spmvm.input.option.Request;
import spmvm.input.option.Settings;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.kernel.Warning;
import spmvm.machine.io.Json;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.UsageException;
import spmvm.machine.model.SampledAlpha;
import spmvm.machine.model.TrafficModel;
import spmvm.mpi.Communicator;
import spmvm.mpi.DistributedKernel;
import spmvm.mpi.HaloExchange;
import spmvm.mpi.RankRows;
import spmvm.results.records.Exchange;
import spmvm.results.records.Result;
import spmvm.support.UnavailableException;

/** Makes each rank's kernels. All ranks call its methods together. */
public final class DistributedWorkload implements Workload {
    private final boolean overlap;
    private final MpiSession session;
    private final Communicator world;
    private final Devices devices;
    private final NodeMemory memory;
    private final Problem problem;
    private final RankRows rows;

    /** For each width of a row of X. */
    private final Map<Integer, HaloExchange> halos = new HashMap<>();

    /** None if the parts are equal. */
    private final List<Double> speeds;

    private DistributedWorkload(
            MatrixSource source,
            Request request,
            MpiSession session,
            Devices devices,
            NodeMemory memory,
            List<Double> speeds) {

        this.speeds = speeds;
        overlap = !devices.request().get(Options.NO_OVERLAP);
        this.session = session;
        this.devices = devices;
        this.memory = memory;
        world = session.world();
        List<Double> weights = speeds.isEmpty() ? Collections.nCopies(world.size(), 1.0) : speeds;
        Problem.Read read = session.together(
                () -> Problem.read(source, request, session.world().rank(), weights));
        Problem own = new Problem(
                source,
                request,
                read,
                world.rank(),
                sums -> new MatrixSums(
                        session.total(sums.rows()),
                        session.total(sums.nnz()),
                        session.total(sums.squaredLengths()),
                        session.total(sums.entryHash())));
        problem = own;
        rows = session.together(() ->
                RankRows.split(own.matrix(), own.boundaries(), session.world().rank()));
    }

    /** Loads equal parts, and if the ranks differ, loads again by their speeds in the plan's first configuration. */
    public static Workload load(
            MatrixSource source,
            Request request,
            SweepPlan plan,
            MpiSession session,
            Devices devices,
            NodeMemory memory) {

        Function<List<Double>, DistributedWorkload> loading =
                speeds -> new DistributedWorkload(source, request, session, devices, memory, speeds);
        return session.inStep(() -> {
            DistributedWorkload equal = loading.apply(List.of());
            List<Double> speeds = equal.measureSpeeds(plan);
            if (speeds.isEmpty()) {
                return equal;
            }
            equal = null; // This frees the equal parts before the others are loaded.
            return loading.apply(speeds);
        });
    }

    private List<Double> measureSpeeds(SweepPlan plan) {
        List<Configuration> all = plan.configurations(
                requireNonNull(problem.info().rows()),
                requireNonNull(problem.info().cols()));
        Stream<Settings> shared =
                all.stream().map(each -> each.settings().only(option -> option.role() != Option.Role.KERNEL));

        session.requireAlike(
                "the configurations that their lists make",
                shared.map(Settings::label).toList().toString());
        return new RankSpeeds(session, devices).measure(all.getFirst(), problem.matrix());
    }

    /** Throws {@link UsageException} if a request needs the whole matrix or a single process. */
    public static void requireSupported(Request request) {
        if (request.get(Options.RESUME)
                || request.find(Options.FORKS).orElse(1) > 1
                || request.all(Options.REORDER).contains(Reorder.RCM)
                || !request.all(Options.BASELINES).isEmpty()
                || request.all(Options.X).contains("-")) {
            throw new UsageException("--mpi goes with none of --resume, --forks, --reorder, --baseline and --x -");
        }
        if (!request.all(Options.PLUGIN_FILES).isEmpty() || request.get(Options.END_TO_END)) {
            throw new UsageException("--mpi does not go with --plugin or --end-to-end");
        }
        if (request.get(Options.ALPHA) == AlphaMode.COUNTERS) {
            throw new UnavailableException(
                    "--alpha counters: the counters are not read under --mpi; use --alpha sampled");
        }
    }

    @Override
    public Problem problem() {
        return problem;
    }

    @Override
    public MemorySystem memory(Configuration configuration) {
        return memory.of(configuration);
    }

    @Override
    public Settings complete(Settings settings) {
        Settings all = settings.with(Options.RANKS, world.size()).with(Options.OVERLAP, overlap);
        for (Option<String> joined : List.of(Options.BACKEND, Options.DEVICE)) {
            all = all.with(joined, String.join("+", session.distinct(List.of(String.valueOf(settings.get(joined))))));
        }
        return session.distinct(List.of(String.valueOf(settings.get(Options.THREADS))))
                                .size()
                        == 1
                ? all
                : all.with(Options.THREADS, null);
    }

    /** They are computed from the whole of x, without any exchange. */
    @Override
    public Answers answers(Operation operation) {
        int first = rows.firstColumn() * operation.width();
        return Answers.of(
                problem.matrix(),
                operation,
                problem.x(operation),
                x -> Arrays.copyOfRange(x, first, first + rows.local().cols() * operation.width()));
    }

    @Override
    public Workload numbered(Reorder reorder, Terminal terminal) {
        return this;
    }

    @Override
    public List<Layout.Conversion> convert(Configuration configuration) {
        System.gc(); // Frees the format before.
        Device device = devices.of(configuration.backend());
        Settings settings = configuration.settings();
        return session.together(() -> {
            if (configuration.format().has(Format.Trait.SYMMETRIC)) {
                throw new UnavailableException(
                        configuration.format() + " needs the whole matrix, and so does not run under --mpi");
            }
            return Stream.of(rows.local(), rows.remote())
                    .map(part -> WarmConversion.of(device.layout(settings, part), part, device.styles(settings), false))
                    .toList();
        });
    }

    @Override
    public Kernel prepare(Configuration configuration, List<Layout.Conversion> conversions, boolean cachedX) {
        Backend backend = devices.of(configuration.backend()).backend();
        KernelOptions options = configuration.settings().kernelOptions();
        List<Kernel> kernels = new ArrayList<>();
        try {
            session.together(() -> {
                for (Layout.Conversion part : conversions) {
                    kernels.add(
                            cachedX
                                    ? backend.prepareWithCachedX(part.matrix(), options)
                                    : backend.prepare(part.matrix(), options));
                }
                HaloExchange.requireRoom(rows, configuration.operation().width());
                return kernels;
            });
            return new DistributedKernel(
                    world, haloFor(configuration), rows, kernels.getFirst(), kernels.getLast(), overlap);
        } catch (RuntimeException | Error failure) {
            kernels.forEach(Kernel::close);
            throw failure;
        }
    }

    private HaloExchange haloFor(Configuration configuration) {
        return halos.computeIfAbsent(configuration.operation().width(), width -> new HaloExchange(world, rows, width));
    }

    /** Every rank looks at its cache, whether or not its own back end has a schedule to choose. */
    @Override
    public Configuration scheduled(Configuration configuration) {
        boolean fits = world.all(fitsCache(configuration));
        return configuration.scheduled(requireNonNull(problem.info().zeta()), () -> fits);
    }

    @Override
    public <T> T attempt(Supplier<T> step) {
        return session.together(step);
    }

    @Override
    public Result inStep(Supplier<Result> measurement) {
        return session.inStep(measurement);
    }

    @Override
    public boolean holdsForAll(boolean holdsHere) {
        return world.all(holdsHere);
    }

    @Override
    public double least(double own) {
        return world.min(own);
    }

    @Override
    public Eviction whole(Eviction own) {
        return new Eviction(own.streams(), own.bytes(), world.max(own.seconds()));
    }

    @Override
    public Findings whole(Findings own) {
        String origin = problem.firstRow() == 0 ? "" : "counting from row " + (problem.firstRow() + 1) + ", ";
        Optional<String> mismatch = world.first(own.mismatch().map(text -> origin + text));
        List<String> lines = own.warnings().stream()
                .map(warning -> warning.kind().name() + " " + warning.text())
                .toList();
        List<Warning> warnings = session.distinct(lines).stream()
                .map(line -> line.split(" ", 2))
                .map(parts -> Warning.Kind.valueOf(parts[0]).of(parts[1]))
                .toList();
        return new Findings(mismatch, warnings);
    }

    @Override
    public KernelFigures whole(KernelFigures own) {
        TrafficModel model = own.model();
        return new KernelFigures(
                new TrafficModel(
                        model.operation(),
                        session.total(model.matrixBytes()),
                        model.nnz(),
                        session.total(model.rows()),
                        session.total(model.cols()),
                        session.total(model.vectorLineBytes()),
                        session.total(model.scratchBytes())),
                world.max(own.cachesFilled()),
                world.sum(own.loadedRowsOfX()),
                session.total(own.storedEntries()),
                session.total(own.storedBytes()),
                world.sum(own.unstoredBytes()),
                world.max(own.conversionSeconds()),
                world.sum(own.localShare()) / world.size(),
                world.min(own.threadBalance()),
                world.all(own.knowsScratch()),
                (int) world.max(own.longestChain()));
    }

    @Override
    public SampledAlpha.Rounds whole(SampledAlpha.Rounds own) {
        return new SampledAlpha.Rounds(
                Arrays.stream(own.alphas()).map(world::sum).toArray(),
                world.sum(own.visited()),
                world.max(own.falseSlow()),
                world.max(own.exposure()));
    }

    @Override
    public Optional<double[]> wholeY(double[] own) {
        double[] all = world.collect(own);
        return session.isRoot() ? Optional.of(all) : Optional.empty();
    }

    @Override
    public Exchange exchange(ReadyKernel ready) {
        Configuration configuration = ready.configuration();
        HaloExchange halo = haloFor(configuration);
        long storedBytes = ready.conversions().stream()
                .mapToLong(part -> configuration.operation().storedBytes(part.matrix()))
                .sum();
        double imbalance = world.max(rows.nnz())
                * world.size()
                / requireNonNull(problem.info().nnz());
        LongSummaryStatistics received = world.gather(halo.incomingBytes()).summaryStatistics();
        return new Exchange(
                received.getSum(),
                received.getMax(),
                world.max(((DistributedKernel) ready.kernel()).takeWaitSeconds()),
                Json.known(imbalance),
                world.gather(storedBytes).max().orElseThrow(),
                speeds.isEmpty()
                        ? null
                        : new RankSpeeds(session, devices).shares(configuration, problem.matrix(), speeds));
    }

    @Override
    public void close() {
        halos.values().forEach(HaloExchange::close);
        halos.clear();
    }
}
