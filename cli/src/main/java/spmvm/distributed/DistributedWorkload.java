package spmvm.distributed;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import spmvm.input.MatrixSource;
import spmvm.input.market.MarketWriter;
import spmvm.io.UsageException;
import spmvm.kernel.Kernel;
import spmvm.matrix.Precision;
import spmvm.matrix.SparseMatrix;
import spmvm.measure.Samples;
import spmvm.measure.Verification;
import spmvm.measure.WarmKernel;
import spmvm.model.TrafficModel;
import spmvm.mpi.Communicator;
import spmvm.mpi.DistributedKernel;
import spmvm.mpi.HaloExchange;
import spmvm.mpi.RankRows;
import spmvm.result.Exchange;
import spmvm.result.Json;
import spmvm.result.MatrixInfo;
import spmvm.result.MatrixProfile;
import spmvm.result.Outcome;
import spmvm.result.Result;
import spmvm.result.Settings;
import spmvm.result.Storage;
import spmvm.result.Timing;
import spmvm.run.AlphaMode;
import spmvm.run.Analysis;
import spmvm.run.Configuration;
import spmvm.run.Conversion;
import spmvm.run.Devices;
import spmvm.run.Reorder;
import spmvm.run.RunOptions;
import spmvm.run.Workload;
import spmvm.support.UnavailableException;

/** Measures configurations on all ranks together. Every rank gets the same records. */
public final class DistributedWorkload implements Workload {
    private record Prepared(Conversion local, Conversion remote, DistributedKernel kernel) {}

    private final RunOptions options;
    private final boolean overlap;
    private final MpiSession session;
    private final Communicator world;
    private final Devices devices;
    private final NodeMemory memory;
    private final RankProblem problem;
    private final MatrixInfo info;
    private final HaloExchange exchange;
    private boolean yWritten;

    private DistributedWorkload(
            MatrixSource source,
            RunOptions options,
            boolean overlap,
            MpiSession session,
            Devices devices,
            NodeMemory memory) {
        this.options = options;
        this.overlap = overlap;
        this.session = session;
        this.devices = devices;
        this.memory = memory;
        world = session.world();
        problem = session.together(() -> RankProblem.load(source, options, world.rank(), world.size()));
        info = problem.describe(source, world);
        exchange = new HaloExchange(world, problem.rows());
    }

    public static Workload load(
            MatrixSource source,
            RunOptions options,
            boolean overlap,
            MpiSession session,
            Devices devices,
            NodeMemory memory) {
        return session.inStep(() -> new DistributedWorkload(source, options, overlap, session, devices, memory));
    }

    /** Returns the options, unless they ask for something that needs the whole matrix or a single process. */
    public static RunOptions requireSupported(RunOptions options, boolean resume) {
        if (resume
                || options.reorder() != Reorder.NONE
                || !options.baselines().isEmpty()
                || "-".equals(options.xFile())) {
            throw new UsageException("--mpi goes with none of --resume, --reorder, --baseline and --x -");
        }
        if (options.alphaMode() == AlphaMode.COUNTERS) {
            throw new UnavailableException(
                    "--alpha counters: the counters are not read under --mpi; use --alpha simulated");
        }
        return options;
    }

    @Override
    public MatrixInfo info() {
        return info;
    }

    @Override
    public Optional<MatrixProfile> profile() {
        return Optional.empty();
    }

    private Configuration resolve(Configuration configuration) {
        Precision precision = configuration.options().precision();
        return configuration.resolved(
                requireNonNull(info.zeta()),
                () -> memory.of(configuration)
                        .total()
                        .holds(model(requireNonNull(info.nnz()) * (precision.bytes() + Integer.BYTES), precision)
                                .workingSetBytes()));
    }

    private TrafficModel model(long matrixBytes, Precision precision) {
        return new TrafficModel(
                matrixBytes, requireNonNull(info.nnz()), problem.totalRows(), problem.totalCols(), precision.bytes());
    }

    @Override
    public Settings describe(Configuration configuration) {
        return resolve(configuration)
                .describe(devices.backend(configuration.backend()).device(), options.reorder(), world.size(), overlap);
    }

    @Override
    public Result measure(Configuration asked) {
        return session.inStep(() -> {
            NodeMemory.Shares shares = memory.of(asked);
            Configuration configuration = resolve(asked);
            System.gc(); // Frees the format before.
            List<Kernel> opened = new ArrayList<>();
            try {
                return time(configuration, session.together(() -> prepare(configuration, opened)), shares);
            } finally {
                opened.forEach(Kernel::close);
            }
        });
    }

    private Prepared prepare(Configuration configuration, List<Kernel> opened) {
        Verification.requireRange(problem.reference(), configuration.options().precision());
        RankRows rows = problem.rows();
        List<Conversion> parts = Stream.of(rows.local(), rows.remote())
                .map(part -> configuration.layout().forPart(part).convert(part))
                .toList();
        parts.forEach(part ->
                opened.add(devices.backend(configuration.backend()).prepare(part.matrix(), configuration.options())));
        return new Prepared(
                parts.getFirst(),
                parts.getLast(),
                new DistributedKernel(world, exchange, rows, opened.getFirst(), opened.getLast(), overlap));
    }

    private Result time(Configuration configuration, Prepared prepared, NodeMemory.Shares shares) {
        DistributedKernel kernel = prepared.kernel();
        Precision precision = configuration.options().precision();
        kernel.setX(problem.ownX());
        WarmKernel warm = WarmKernel.warmUp(kernel, world::all);
        Verification verification = Verification.of(
                kernel,
                problem.ownX(),
                problem.reference(),
                problem.rows().local().rows(),
                precision);
        writeY(verification.y());
        List<String> warnings = warningsOfAllRanks(Stream.of(
                        problem.warnings(),
                        kernel.warnings(),
                        warm.warning().stream().toList())
                .flatMap(List::stream)
                .toList());
        Optional<String> mismatch = world.first(verification
                .mismatch()
                .map(text ->
                        "on rank " + world.rank() + ", which begins at row " + (problem.firstRow() + 1) + ": " + text));
        if (mismatch.isPresent()) {
            return Result.without(
                    info,
                    describe(configuration),
                    Outcome.wrong(kernel.name(), mismatch.get(), warnings),
                    options.method());
        }
        kernel.takeWaitSeconds();
        Samples samples =
                Samples.interleave(List.of(warm), options.minSeconds(), null).getFirst();
        samples.noiseWarning(options.minSeconds()).ifPresent(warnings::add);
        long nnz = requireNonNull(info.nnz());
        long storedEntries = total(prepared, SparseMatrix::storedEntries).getSum();
        LongSummaryStatistics stored = total(prepared, part -> part.storedBytes(precision));
        LongSummaryStatistics received = world.gather(exchange.incomingBytes()).summaryStatistics();
        Analysis analysis = Analysis.of(
                model(total(prepared, part -> part.streamedBytes(precision)).getSum(), precision),
                samples,
                shares.total(),
                options.alphaMode(),
                _ -> world.sum(xValuesLoaded(configuration, prepared, shares.rankCacheBytes())) / nnz);
        Exchange exchanged = new Exchange(
                received.getSum(),
                received.getMax(),
                world.max(kernel.takeWaitSeconds()),
                Json.known(world.max(problem.rows().nnz()) * world.size() / nnz),
                stored.getMax());
        Storage storage = Storage.of(
                storedEntries == 0 ? 1 : (double) nnz / storedEntries,
                stored.getSum(),
                world.max(prepared.local().seconds() + prepared.remote().seconds()),
                kernel.setupTimes());
        return new Result(
                info,
                describe(configuration),
                Outcome.ok(kernel.name(), warnings),
                Timing.of(samples, nnz),
                storage,
                analysis.alpha(),
                analysis.roofline(),
                null,
                List.of(),
                null,
                exchanged,
                options.method());
    }

    /** Over the ranks, of a figure that each sums over its two parts. */
    private LongSummaryStatistics total(Prepared prepared, ToLongFunction<SparseMatrix> figure) {
        return world.gather(figure.applyAsLong(prepared.local().matrix())
                        + figure.applyAsLong(prepared.remote().matrix()))
                .summaryStatistics();
    }

    /** The local part is simulated; the halo has just arrived, and is left out. */
    private static double xValuesLoaded(Configuration configuration, Prepared prepared, long cacheBytes) {
        SparseMatrix local = prepared.local().matrix();
        return local.nnz() == 0 ? 0 : configuration.simulateAlpha(local, cacheBytes) * local.nnz();
    }

    private List<String> warningsOfAllRanks(List<String> own) {
        List<String> all = new ArrayList<>();
        while (true) {
            Optional<String> next = world.first(
                    own.stream().filter(warning -> !all.contains(warning)).findFirst());
            if (next.isEmpty()) {
                return all;
            }
            all.add(next.get());
        }
    }

    private void writeY(double[] own) {
        if (options.yFile() != null && !yWritten) {
            double[] y = world.collect(own);
            if (session.isRoot()) {
                MarketWriter.writeVector(options.yFile(), y);
            }
            yWritten = true;
        }
    }

    @Override
    public void close() {
        exchange.close();
    }
}
