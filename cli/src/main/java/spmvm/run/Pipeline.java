package spmvm.run;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import spmvm.backend.Baseline;
import spmvm.backend.Devices;
import spmvm.cpu.team.Caches;
import spmvm.input.market.MarketWriter;
import spmvm.io.ExitStatus;
import spmvm.kernel.Kernel;
import spmvm.kernel.Operation;
import spmvm.kernel.Warning;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.measure.Answers;
import spmvm.measure.Interleaving;
import spmvm.measure.Samples;
import spmvm.measure.Verification;
import spmvm.measure.WarmKernel;
import spmvm.model.Analysis;
import spmvm.model.TrafficModel;
import spmvm.option.Options;
import spmvm.option.Reorder;
import spmvm.option.Request;
import spmvm.option.Settings;
import spmvm.output.ListingWriter;
import spmvm.plan.Configuration;
import spmvm.plan.SweepPlan;
import spmvm.plugin.PluginFailure;
import spmvm.ranks.Ranks;
import spmvm.result.Exchange;
import spmvm.result.Method;
import spmvm.result.Outcome;
import spmvm.result.Result;
import spmvm.result.Speedup;
import spmvm.result.Storage;
import spmvm.support.Lists;
import spmvm.support.UnavailableException;

/** Measures configurations on a workload: prepare, warm up, verify, time, analyse. Under MPI, every rank gets the same records. */
public final class Pipeline implements AutoCloseable {

    private final Workload workload;
    private final Ranks ranks;
    private final Problem problem;
    private final Devices devices;
    private final SweepPlan plan;
    private final Request request;
    private final Recorder recorder;
    private final Baselines baselines;
    private @Nullable Answers answers;

    /** Takes over the workload. */
    public Pipeline(Workload workload, Devices devices, SweepPlan plan, Recorder recorder) {
        this.workload = workload;
        this.devices = devices;
        this.plan = plan;
        request = plan.request();

        this.recorder = recorder;
        problem = workload.problem();
        ranks = problem.ranks;
        baselines = new Baselines(
                (baseline, rival) -> plan.baseline(
                        baseline,
                        rival,
                        problem.matrix().rows(),
                        problem.matrix().cols()),
                this::verify,
                devices);
    }

    private boolean wantsY() {
        return request.find(Options.Y_OUT).isPresent() && !recorder.hasWrittenY();
    }

    /** Whether the matrix as CRS, with x and y, fits the cache that the configuration runs on. */
    private boolean fitsCache(Configuration configuration) {
        Caches caches = workload.memory(configuration).ownCaches();
        CrsMatrix own = problem.matrix();
        return ranks.all(caches.isKnown()
                && TrafficModel.cachesFilled(
                                List.of(own), configuration.operation(), 0, configuration.threads(), caches)
                        <= 1);
    }

    /** Chooses the schedule, unless that has been done. */
    Configuration schedule(Configuration configuration) {
        double zeta = requireNonNull(problem.info().zeta());
        // Ranks may differ in whether the cache decides for them, and can only look at it together.
        boolean cacheDecides = !configuration.scheduled(zeta, true).equals(configuration.scheduled(zeta, false));
        return configuration.scheduled(zeta, !ranks.all(!cacheDecides) && fitsCache(configuration));
    }

    /** What a record says of a configuration. */
    Settings describe(Configuration configuration) {
        return workload.complete(devices.of(configuration.backend()).describe(configuration.settings()));
    }

    /** A configuration that cannot run gives a skipped record, and a plug-in that breaks a failed one. */
    public Result measure(Configuration configuration) {
        return measure(configuration, (_, result) -> result);
    }

    /** The same, with a step that adds to the record while the kernel is still there. */
    public Result measure(Configuration configuration, BiFunction<VerifiedKernel, Result, Result> addition) {
        try {
            return ranks.inStep(() -> {
                workload.memory(configuration); // This measures before the conversion, while most memory is free.
                if (configuration.isBaseline()) {
                    return time(baselines.get(configuration));
                }
                try (VerifiedKernel verified = verify(configuration)) {
                    writeY(verified);
                    request.find(Options.LOOPS_OUT)
                            .ifPresent(folder -> recorder.attempt(() -> ListingWriter.write(
                                    folder,
                                    configuration.name(),
                                    verified.prepared().kernel())));
                    return addition.apply(verified, time(verified));
                }
            });
        } catch (UnavailableException | OutOfMemoryError unavailable) {
            return without(configuration, Outcome.notRun(Outcome.Status.SKIPPED, ExitStatus.message(unavailable)));
        } catch (PluginFailure broken) {
            baselines.recoverFrom(broken, configuration);
            return without(configuration, Outcome.notRun(Outcome.Status.FAILED, broken.getMessage()));
        }
    }

    /** For a configuration that an earlier run has measured: only writes y, if that is still to be done. */
    void passOver(Configuration configuration) {
        if (wantsY() && !configuration.isBaseline() && !configuration.settings().has(Options.PLUGIN)) {
            try (VerifiedKernel verified = verify(configuration)) {
                writeY(verified);
            }
        }
    }

    private Result without(Configuration configuration, Outcome outcome) {
        return Result.without(
                problem.info(), describe(configuration), outcome, new Method(request.method()), recorder.origin());
    }

    private Answers answersFor(Configuration configuration) {
        configuration
                .backend()
                .refusal(configuration.format(), configuration.operation())
                .ifPresent(reason -> {
                    throw new UnavailableException(reason);
                });
        if (answers == null || !answers.operation().equals(configuration.operation())) {
            answers = null;
            answers = workload.answers(configuration.operation());
        }
        return answers;
    }

    /** Throws {@link UnavailableException} if the configuration cannot run. */
    public VerifiedKernel verify(Configuration asked) {
        Configuration configuration = schedule(asked);
        Answers right = ranks.together(() -> answersFor(configuration));
        Prepared prepared = workload.prepare(configuration, false);
        try {
            Kernel kernel = prepared.kernel();
            WarmKernel warm = warmUp(configuration, prepared, right);
            // After the warm-up, so that the code that is checked is the code that is timed.
            Verification own = Verification.of(kernel, right);
            Optional<String> mismatch = onAnyRank(own.mismatch());
            List<Warning> warnings =
                    new ArrayList<>(Lists.concat(problem.warnings(), right.warnings(), kernel.typedWarnings()));
            warnings.addAll(unusedChoices(configuration, kernel));
            warm.warning().ifPresent(warnings::add);
            Configuration chosen = configuration.chosen(kernel.choices());
            return new VerifiedKernel(
                    chosen, prepared, warm, right, new Verification(own.y(), mismatch), ranks.union(warnings));
        } catch (RuntimeException | Error failure) {
            prepared.close();
            throw failure;
        }
    }

    private Optional<String> onAnyRank(Optional<String> mismatch) {
        String origin = problem.firstRow() == 0 ? "" : "counting from row " + (problem.firstRow() + 1) + ", ";
        return ranks.first(mismatch.map(text -> origin + text));
    }

    private static List<Warning> unusedChoices(Configuration configuration, Kernel kernel) {
        Settings chosen = configuration.chosen(kernel.choices()).settings();
        return Options.OF_RECORD.stream()
                .filter(option ->
                        option.isOnlyAChoice() && configuration.settings().has(option) && !chosen.has(option))
                .map(option -> Warning.Kind.ADJUSTED.of(option + " has no effect on this kernel and matrix"))
                .toList();
    }

    private WarmKernel warmUp(Configuration configuration, Prepared prepared, Answers right) {
        prepared.kernel().setX(right.timed().x());
        WarmKernel warm = WarmKernel.warmUp(prepared.kernel(), prepared.total(SparseMatrix::nnz), ranks);
        if (!request.get(Options.COLD)) {
            return warm;
        }
        long cacheBytes = workload.memory(configuration).ownCaches().bytes();
        return warm.withColdCaches(ranks.together(() ->
                        devices.of(configuration.backend()).memory().eviction(configuration.threads(), cacheBytes))
                .agreedAmong(ranks));
    }

    private void writeY(VerifiedKernel verified) {
        if (wantsY()) {
            recorder.noteYWritten();
            Operation operation = verified.configuration().operation();
            ranks.collect(problem.inFileOrder(verified.verification().y(), operation))
                    .ifPresent(y -> recorder.attempt(
                            () -> MarketWriter.writeVectors(request.get(Options.Y_OUT), y, operation)));
        }
    }

    /** Times a prepared configuration, in turn with the baselines. */
    public Result time(VerifiedKernel verified) {
        Configuration configuration = verified.configuration();
        List<Warning> warnings = new ArrayList<>(verified.warnings());
        if (!verified.isRight()) {
            return without(
                    configuration, verified.outcome(verified.verification().mismatch(), warnings));
        }
        List<VerifiedKernel> rivals = baselines.rivalsOf(plan.baselines(), configuration, warnings);
        Exchange _ = verified.prepared().exchange().get(); // Leaves the waits of the warm-up out.
        double flops =
                configuration.operation().flops(requireNonNull(problem.info().nnz()));
        Measurement timed = Measurement.of(verified, rivals, devices, flops);
        Exchange exchange = verified.prepared().exchange().get();
        Optional<String> mismatch = onAnyRank(timed.own().mismatch());
        if (mismatch.isPresent()) {
            return without(configuration, verified.outcome(mismatch, warnings));
        }
        warnings.addAll(timed.warnings());
        Double xShare = request.get(Options.PROBE_X) && !configuration.isBaseline() ? probeX(verified, warnings) : null;
        Evaluation evaluation = new Evaluation(verified, devices, problem, ranks);
        TrafficModel model = evaluation.model();
        Analysis analysis =
                evaluation.analyse(model, timed.own(), workload.memory(configuration), request.get(Options.ALPHA));
        Storage storage = evaluation.storage(model);
        warnings.addAll(analysis.warnings());
        rivals.forEach(
                rival -> Baselines.placementWarning(storage.localShare(), rival).ifPresent(warnings::add));
        Evaluation.placementWarning(configuration, storage.localShare()).ifPresent(warnings::add);

        return new Result(
                problem.info(),
                describe(configuration),
                verified.outcome(mismatch, warnings),
                timed.own().timing(flops, timed.referenceGflops()),
                storage,
                analysis.alpha(),
                analysis.roofline(),
                timed.speedup(),
                timed.speedups(),
                xShare,
                problem.reordering(),
                exchange,
                new Method(request.method()),
                List.of(),
                recorder.origin(),
                null);
    }

    /** The speed of a kernel, which may multiply another numbering, over the fastest of some baselines on this workload. */
    public @Nullable Speedup speedOver(VerifiedKernel verified, List<Baseline> providers, Reorder own) {
        List<VerifiedKernel> rivals =
                baselines.rivalsOf(providers, verified.configuration().with(Options.REORDER, own), new ArrayList<>());
        double flops = verified.configuration()
                .operation()
                .flops(requireNonNull(problem.info().nnz()));
        return rivals.isEmpty()
                ? null
                : Measurement.of(verified, rivals, devices, flops).speedup();
    }

    private @Nullable Double probeX(VerifiedKernel verified, List<Warning> warnings) {
        try (Prepared probe = workload.prepare(verified.configuration(), true)) {
            WarmKernel folded = warmUp(verified.configuration(), probe, answersFor(verified.configuration()));

            List<Samples> samples = new Interleaving(request.get(Options.MIN_TIME))
                    .with(verified.warm())
                    .with(folded)
                    .run();
            return Math.clamp(
                    1 - samples.getFirst().speedOver(samples.getLast()).median(), 0, 1);
        } catch (UnavailableException impossible) {
            warnings.add(Warning.Kind.MODEL.of("no --probe-x: " + impossible.getMessage()));
            return null;
        }
    }

    @Override
    public void close() {
        baselines.close();
        workload.close();
    }
}
