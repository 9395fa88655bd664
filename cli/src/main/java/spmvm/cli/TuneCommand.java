package spmvm.cli;

import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import spmvm.bench.backend.Devices;
import spmvm.bench.backend.SweepPlan;
import spmvm.bench.distributed.Launch;
import spmvm.bench.run.Forks;
import spmvm.bench.run.LocalWorkload;
import spmvm.bench.run.Recorder;
import spmvm.bench.tune.Tuner;
import spmvm.cpu.Affinity;
import spmvm.format.Formats;
import spmvm.input.MatrixSource;
import spmvm.input.option.Options;
import spmvm.input.option.Request;
import spmvm.machine.host.Host;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.UsageException;
import spmvm.results.records.Document;
import spmvm.results.store.Outputs;

@Command(
        name = "tune",
        modelTransformer = TableFlags.ForTune.class,
        description = {
            "Find the fastest format, C, sigma, kernel and schedule for a matrix within a time budget.",
            "--C and --sigma are only for a --baseline that is a format."
        },
        footer = "  spmvm tune --matrix RM07R.mtx --budget 60 --baseline mkl,mkl-optimized")
final class TuneCommand extends Subcommand {
    @Mixin
    MatrixFlags matrices;

    @Override
    int run(Terminal terminal) {
        Request request = TableFlags.read(spec, Runtime.getRuntime().availableProcessors());
        Host.preferIdleCpus(request.all(Options.THREADS));
        MatrixSource source = matrices.resolveOne(terminal);
        SweepPlan plan = SweepPlan.of(request);
        if (request.operations().size() > 1) {
            throw new UsageException("tune takes one --precision and one --vectors");
        }
        boolean hasShape =
                request.given().containsKey(Options.C) || request.given().containsKey(Options.SIGMA);
        if (hasShape
                && plan.baselines().stream()
                        .allMatch(baseline -> baseline.format().equals(Formats.CRS))) {
            throw new UsageException(
                    "tune chooses C and sigma itself; --C and --sigma are only for a --baseline that is a format");
        }
        TableFlags.requireUsableFiles(request, List.of(source));
        Launch.warnOfCopies(terminal);
        Document header = Document.begin(commandWords(), Host.describe());
        Recorder recorder =
                new Recorder(header, new Outputs(request.all(Options.OUTPUTS), out(), terminal), Forks.NONE, terminal);
        try (Devices devices = new Devices(request, header.machine(), Affinity.allowedCpus(), terminal)) {
            devices.require(plan.providers());
            try (LocalWorkload workload =
                    LocalWorkload.load(source, request.with(Options.REORDER), devices, terminal)) {
                Tuner tuner = new Tuner(workload, devices, plan, matrices::bench, recorder, terminal);
                return interruptibly(terminal, recorder, "no winner was named", tuner::run);
            }
        }
    }
}
