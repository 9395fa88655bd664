package spmvm.cli;

import java.util.List;
import java.util.function.BiFunction;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import spmvm.bench.backend.Devices;
import spmvm.bench.backend.SweepPlan;
import spmvm.bench.distributed.DistributedWorkload;
import spmvm.bench.distributed.Launch;
import spmvm.bench.distributed.MpiSession;
import spmvm.bench.distributed.NodeMemory;
import spmvm.bench.run.EarlierRecords;
import spmvm.bench.run.Exporting;
import spmvm.bench.run.Forks;
import spmvm.bench.run.HeadStart;
import spmvm.bench.run.LocalWorkload;
import spmvm.bench.run.Recorder;
import spmvm.bench.run.Sweep;
import spmvm.bench.run.Workload;
import spmvm.cpu.Affinity;
import spmvm.input.MatrixSource;
import spmvm.input.option.Option;
import spmvm.input.option.Options;
import spmvm.input.option.Request;
import spmvm.machine.host.Host;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.UsageException;
import spmvm.results.records.Document;
import spmvm.results.store.Outputs;

@Command(
        name = "bench",
        modelTransformer = TableFlags.ForBench.class,
        description = {
            "Measure every combination of the listed values.",
            "In a list, a..b doubles from a to b, and 'all' is the row count.",
            "",
            "  spmvm bench --matrix RM07R.mtx --C 32 --sigma 256",
            "  spmvm bench a.mtx --sigma 1..65536 --baseline crs -o sweep.html"
        },
        footer = {
            "  spmvm bench a.mtx --format sell-packed --baseline mkl,mkl-optimized",
            "  spmvm bench matrices/ --plugin mine.c --baseline mkl -o paper.html",
            "  mpiexec -n 4 spmvm bench --mpi --matrix gen:stencil27:n=130"
        })
final class BenchCommand extends Subcommand {

    @Mixin
    MatrixFlags matrices;

    private boolean usesMpi() {
        return spec.commandLine().getParseResult().matchedOptionValue(Options.MPI.toString(), false);
    }

    @Override
    int run(Terminal terminal) {
        if (usesMpi()) {
            return MpiSession.run(terminal, debug, this::runOnRank);
        }
        Request request = TableFlags.read(spec, Runtime.getRuntime().availableProcessors());
        Host.preferIdleCpus(request.all(Options.THREADS));
        int forks = request.find(Options.FORKS).orElse(1);
        if (request.get(Options.NO_OVERLAP)) {
            throw new UsageException("--no-overlap needs --mpi");
        }
        if (forks > 1 && request.get(Options.RESUME)) {
            throw new UsageException("--forks does not go with --resume");
        }
        SweepPlan plan = SweepPlan.of(request);
        Document header = Document.begin(commandWords(), Host.describe());
        Outputs outputs = new Outputs(request.all(Options.OUTPUTS), out(), terminal);
        EarlierRecords earlier = new EarlierRecords(
                request.get(Options.RESUME) ? outputs.resuming(header.machine()).resumed() : List.of());
        List<MatrixSource> sources =
                matrices.resolve(source -> !earlier.ofUnchanged(source).isEmpty(), terminal);
        Exporting.requireOneKernel(plan, sources);
        TableFlags.requireUsableFiles(request, sources);
        Launch.warnOfCopies(terminal);
        try (Devices devices = new Devices(request, header.machine(), Affinity.allowedCpus(), terminal)) {
            devices.require(plan.providers());
            Forks others = Forks.run(forks - 1, Main.class, request, matrices::bench, terminal);
            HeadStart.compileLoops(plan, devices);
            Recorder recorder = new Recorder(header, outputs, others, terminal);
            Sweep sweep = new Sweep(
                    plan,
                    devices,
                    (source, own) -> LocalWorkload.load(source, own, devices, terminal),
                    recorder,
                    terminal);
            String advice = outputs.keepJson()
                    ? "what was measured is in the output, and --resume goes on from there"
                    : "with --output FILE.json, --resume can go on after an interruption";
            return interruptibly(terminal, recorder, advice, () -> sweep.run(sources));
        }
    }

    private int runOnRank(MpiSession session) {
        Terminal terminal = session.terminal();
        List<MatrixSource> sources = session.together(() -> matrices.resolve(terminal));
        Request request = session.together(() -> TableFlags.read(spec, session.coresPerRank()));
        for (Option<?> option :
                Options.withRole(Option.Role.WORK, Option.Role.STORAGE, Option.Role.METHOD, Option.Role.RUN)) {
            session.requireAlike(option.toString(), request.all(option).toString());
        }
        session.requireAlike(
                "the matrices",
                matrices.bench(Request.DEFAULTS).stream().skip(1).toList().toString());
        session.requireAlike(
                "the matrices that their words stand for",
                sources.stream().map(MatrixSource::name).toList().toString());
        SweepPlan plan = session.together(() -> {
            DistributedWorkload.requireSupported(request);
            TableFlags.requireUsableFiles(request, sources);
            return SweepPlan.of(request);
        });
        Document header = Document.begin(commandWords(), session.machine());
        Recorder recorder = session.together(() -> new Recorder(
                header,
                session.isRoot() ? new Outputs(request.all(Options.OUTPUTS), out(), terminal) : Outputs.none(),
                Forks.NONE,
                terminal));
        try (Devices devices = new Devices(request, header.machine(), session.cpus(), terminal)) {
            devices.takeTurn(session.countBeforeOnNode(plan.takes(Options.DEVICE_SELECTOR)));
            session.together(() -> plan.backends().stream().map(devices::of).toList());
            NodeMemory memory = new NodeMemory(session, devices);
            BiFunction<MatrixSource, Request, Workload> loader =
                    (source, own) -> DistributedWorkload.load(source, own, plan, session, devices, memory);
            return new Sweep(plan, devices, loader, recorder, terminal).run(sources);
        }
    }

    @Override
    boolean reportsErrors() {
        return !usesMpi() || Launch.isFirstProcess();
    }
}
