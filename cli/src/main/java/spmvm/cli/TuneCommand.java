package spmvm.cli;

import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import spmvm.cpu.Affinity;
import spmvm.input.MatrixSource;
import spmvm.input.sources.MatrixSources;
import spmvm.io.Terminal;
import spmvm.machine.Host;
import spmvm.matrix.Precision;
import spmvm.result.Document;
import spmvm.run.Devices;
import spmvm.run.LocalWorkload;
import spmvm.run.Outputs;
import spmvm.run.Recorder;
import spmvm.run.RunOptions;
import spmvm.tune.TuneRequest;
import spmvm.tune.Tuner;

@Command(
        name = "tune",
        modelTransformer = MatrixHelp.class,
        description = "Find the fastest format, C, sigma, kernel and schedule for a matrix within a time budget.",
        footer = "  spmvm tune --matrix RM07R.mtx --budget 60 --baseline mkl,mkl-optimized")
final class TuneCommand extends Subcommand {
    @Option(names = "--matrix", order = 1, required = true, paramLabel = "M", description = MatrixHelp.SOURCE)
    String matrix;

    @Option(
            names = "--budget",
            order = 2,
            paramLabel = "SECONDS",
            defaultValue = "20",
            description =
                    "For the search and the winner's measurement; loading and baselines come on top. Default: 20.")
    double budgetSeconds;

    @Option(
            names = "--precision",
            order = 3,
            paramLabel = "P",
            defaultValue = "double",
            description = "double (default), single.")
    Precision precision;

    @Mixin
    RunFlags flags;

    @Override
    int run(Terminal terminal) {
        RunFlags.requirePositive("--budget", budgetSeconds);
        MatrixSource source = flags.withValues(MatrixSources.resolveOne(matrix, terminal));
        RunOptions options = flags.options(List.of(source));
        TuneRequest request = new TuneRequest(
                flags.backends(),
                flags.threads(Runtime.getRuntime().availableProcessors()),
                precision,
                budgetSeconds,
                flags.forRepeating(matrix));
        Document header = Document.begin(commandWords(), Host.describe());
        Recorder recorder = new Recorder(header, new Outputs(flags.outputs, out()), false, terminal);
        try (Devices devices = new Devices(options, header.machine(), Affinity.allowedCpus(), terminal)) {
            devices.require(request.backends());
            try (LocalWorkload workload = LocalWorkload.load(
                    source, options, devices, request.threads().getFirst(), terminal)) {
                return new Tuner(workload, devices, request, options, recorder, terminal).run();
            }
        }
    }
}
