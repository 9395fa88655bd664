package spmvm.cli;

import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import spmvm.cpu.Affinity;
import spmvm.distributed.DistributedWorkload;
import spmvm.distributed.MpiSession;
import spmvm.distributed.NodeMemory;
import spmvm.input.MatrixSource;
import spmvm.input.sources.MatrixSources;
import spmvm.io.Launch;
import spmvm.io.Terminal;
import spmvm.io.UsageException;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Schedule;
import spmvm.kernel.Variant;
import spmvm.machine.Host;
import spmvm.matrix.Precision;
import spmvm.result.Document;
import spmvm.run.Devices;
import spmvm.run.Format;
import spmvm.run.IntegerList;
import spmvm.run.LocalWorkload;
import spmvm.run.Outputs;
import spmvm.run.Recorder;
import spmvm.run.RunOptions;
import spmvm.run.Sweep;
import spmvm.run.SweepPlan;

@Command(
        name = "bench",
        modelTransformer = MatrixHelp.class,
        description = {
            "Measure every combination of the listed values.",
            "In a list of numbers, a..b doubles from a to b, and 'all' is the row count."
        },
        footer = {
            "  spmvm bench --matrix RM07R.mtx --C 32 --sigma 256",
            "  spmvm bench --matrix a.mtx --format crs,sell --C 4,8,32 --sigma 1..131072 --output sweep.json",
            "  spmvm bench --matrix gen:fem:n=60 --format sell-packed --baseline mkl,mkl-optimized",
            "  mpiexec -n 4 spmvm bench --mpi --matrix gen:stencil27:n=130"
        })
final class BenchCommand extends Subcommand {
    private static final int MAX_THREADS_PER_ROW = 32;

    @Option(
            names = "--matrix",
            order = 1,
            required = true,
            arity = "1..*",
            parameterConsumer = MatrixWords.class,
            paramLabel = "M",
            hideParamSyntax = true,
            description = MatrixHelp.SOURCE + " Repeatable.")
    List<String> matrices;

    @Option(
            names = "--format",
            order = 2,
            split = ",",
            paramLabel = "LIST",
            hideParamSyntax = true,
            defaultValue = "sell",
            description = "sell (default), sell-packed, crs, crs-simd, ellpack, jds, pjds, hyb.")
    List<Format> formats;

    @Option(
            names = "--C",
            order = 3,
            split = ",",
            paramLabel = "LIST",
            hideParamSyntax = true,
            defaultValue = "32",
            description = "Rows in a chunk. Default: 32.")
    List<String> chunkHeights;

    @Option(
            names = "--sigma",
            order = 4,
            split = ",",
            paramLabel = "LIST",
            hideParamSyntax = true,
            defaultValue = "256",
            description = "Rows in a sorting window. Default: 256.")
    List<String> sigmas;

    @Option(
            names = "--precision",
            order = 5,
            split = ",",
            paramLabel = "LIST",
            hideParamSyntax = true,
            defaultValue = "double",
            description = "double (default), single.")
    List<Precision> precisions;

    @Option(
            names = "--schedule",
            order = 13,
            split = ",",
            paramLabel = "LIST",
            hideParamSyntax = true,
            defaultValue = "auto",
            description = "auto (default: the paper's zeta rule), static, guided.")
    List<String> schedules;

    @Option(
            names = "--kernel",
            order = 14,
            split = ",",
            paramLabel = "LIST",
            hideParamSyntax = true,
            defaultValue = "auto",
            description =
                    "auto (default). CPU: scalar, vector128, vector256, vector512. OpenCL: row (as for GPUs), chunk (as for CPUs).")
    List<Variant> variants;

    @Option(
            names = "--threads-per-row",
            order = 15,
            split = ",",
            paramLabel = "LIST",
            hideParamSyntax = true,
            defaultValue = "1",
            description = "OpenCL work-items for each row, 1 (default) to 32.")
    List<String> threadsPerRow;

    @Option(
            names = "--work-group-size",
            order = 16,
            paramLabel = "N",
            description = "OpenCL work-group size. Default: 256.")
    int workGroupSize = KernelOptions.DEFAULT_WORK_GROUP_SIZE;

    @Option(
            names = "--resume",
            order = 53,
            description = "Keep what the .json output holds, and measure only the rest.")
    boolean resume;

    @Option(names = "--mpi", order = 60, description = "Split the rows among the ranks that mpiexec or srun started.")
    boolean mpi;

    @Option(
            names = "--no-overlap",
            order = 61,
            description = "With --mpi: wait for the exchange of x before the local part, for comparison.")
    boolean noOverlap;

    @Mixin
    RunFlags flags;

    @Override
    int run(Terminal terminal) {
        if (mpi) {
            return MpiSession.run(terminal, debug, this::runOnRank);
        }
        if (noOverlap) {
            throw new UsageException("--no-overlap needs --mpi");
        }
        List<MatrixSource> sources = sources(terminal);
        RunOptions options = flags.options(sources);
        SweepPlan plan = plan(Runtime.getRuntime().availableProcessors());
        Document header = Document.begin(commandWords(), Host.describe());
        Recorder recorder = new Recorder(header, new Outputs(flags.outputs, out()), resume, terminal);
        try (Devices devices = new Devices(options, header.machine(), Affinity.allowedCpus(), terminal)) {
            devices.require(plan.backends());
            return new Sweep(
                            plan,
                            options,
                            source -> LocalWorkload.load(
                                    source, options, devices, plan.threads().getFirst(), terminal),
                            recorder,
                            terminal)
                    .run(sources);
        }
    }

    private int runOnRank(MpiSession session) {
        Terminal terminal = session.terminal();
        List<MatrixSource> sources = session.together(() -> sources(terminal));
        RunOptions options =
                session.together(() -> DistributedWorkload.requireSupported(flags.options(sources), resume));
        SweepPlan plan = session.together(() -> plan(session.coresPerRank()));
        Document header = Document.begin(commandWords(), Host.describe());
        Recorder recorder = session.together(() -> new Recorder(
                header, session.isRoot() ? new Outputs(flags.outputs, out()) : Outputs.none(), false, terminal));
        try (Devices devices = new Devices(options, header.machine(), session.cpus(), terminal)) {
            session.together(
                    () -> plan.backends().stream().map(devices::backend).toList());
            NodeMemory memory = new NodeMemory(session, devices, options);
            return new Sweep(
                            plan,
                            options,
                            source -> DistributedWorkload.load(source, options, !noOverlap, session, devices, memory),
                            recorder,
                            terminal)
                    .run(sources);
        }
    }

    @Override
    boolean reportsErrors() {
        return !mpi || Launch.isFirstProcess();
    }

    private List<MatrixSource> sources(Terminal terminal) {
        return MatrixSources.resolve(matrices, terminal).stream()
                .map(flags::withValues)
                .toList();
    }

    private SweepPlan plan(int cores) {
        RunFlags.requirePositive("--work-group-size", workGroupSize);
        List<Optional<Schedule>> chosen =
                Choices.among("--schedule", schedules, List.of("auto", Schedule.STATIC, Schedule.GUIDED)).stream()
                        .map(choice -> choice instanceof Schedule schedule
                                ? Optional.of(schedule)
                                : Optional.<Schedule>empty())
                        .toList();
        return new SweepPlan(
                formats,
                new IntegerList("--C", chunkHeights, Integer.MAX_VALUE),
                new IntegerList("--sigma", sigmas, Integer.MAX_VALUE),
                precisions,
                flags.backends(),
                flags.threads(cores),
                chosen,
                variants,
                new IntegerList("--threads-per-row", threadsPerRow, MAX_THREADS_PER_ROW).values(MAX_THREADS_PER_ROW),
                workGroupSize);
    }
}
