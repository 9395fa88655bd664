package spmvm.cli;

import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import spmvm.cpu.Affinity;
import spmvm.input.MatrixSource;
import spmvm.io.Terminal;
import spmvm.io.UsageException;
import spmvm.machine.Host;
import spmvm.output.Outputs;
import spmvm.plan.Configuration;
import spmvm.plan.RunOptions;
import spmvm.plan.SweepPlan;
import spmvm.plan.SweptOptions;
import spmvm.result.Document;
import spmvm.run.Devices;
import spmvm.run.Forks;
import spmvm.run.LocalWorkload;
import spmvm.run.Recorder;
import spmvm.tune.TuneRequest;
import spmvm.tune.Tuner;

@Command(
        name = "tune",
        modelTransformer = SweptFlags.ForTune.class,
        description = "Find the fastest format, C, sigma, kernel and schedule for a matrix within a time budget.",
        footer = "  spmvm tune --matrix RM07R.mtx --budget 60 --baseline mkl,mkl-optimized")
final class TuneCommand extends Subcommand {
    @Mixin
    MatrixFlags matrices;

    @Option(
            names = "--budget",
            order = 2,
            paramLabel = "SECONDS",
            defaultValue = "20",
            description =
                    "For the search and the winner's measurement; loading and baselines come on top. Default: 20.")
    double budgetSeconds;

    @Mixin
    RunFlags flags;

    @Override
    int run(Terminal terminal) {
        RunFlags.requirePositive("--budget", budgetSeconds);
        MatrixSource source = matrices.resolveOne(terminal);
        SweepPlan plan =
                SweptFlags.plan(spec, flags.plugins(), Runtime.getRuntime().availableProcessors());
        if (plan.operations().size() > 1) {
            throw new UsageException("tune takes one --precision and one --vectors");
        }
        RunOptions options = flags.options(List.of(source), plan, 1);
        TuneRequest request = new TuneRequest(
                plan.backends(),
                plan.values(SweptOptions.THREADS),
                plan.operations().getFirst(),
                budgetSeconds,
                flags.forRepeating(matrices));
        Document header = Document.begin(commandWords(), Host.describe());
        Recorder recorder = new Recorder(header, new Outputs(flags.outputs, out(), terminal), Forks.NONE, terminal);
        try (Devices devices = new Devices(options, header.machine(), Affinity.allowedCpus(), terminal)) {
            devices.require(plan.providers());
            try (LocalWorkload workload = LocalWorkload.load(
                    source, options, devices, request.threads().getFirst(), terminal)) {
                List<Configuration> plugins =
                        plan
                                .configurations(
                                        workload.matrix().rows(),
                                        workload.matrix().cols(),
                                        options)
                                .stream()
                                .filter(Configuration::isPlugin)
                                .toList();
                return interruptibly(
                        terminal,
                        recorder,
                        "no winner was named",
                        new Tuner(workload, devices, request, plugins, options, recorder, terminal)::run);
            }
        }
    }
}
