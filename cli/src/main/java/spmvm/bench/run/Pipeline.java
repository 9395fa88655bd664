package spmvm.bench.run;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import spmvm.bench.backend.Baseline;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Devices;
import spmvm.bench.backend.Eviction;
import spmvm.bench.backend.Memory;
import spmvm.bench.backend.SweepPlan;
import spmvm.bench.measure.Answers;
import spmvm.bench.measure.Findings;
import spmvm.bench.measure.Interleaving;
import spmvm.bench.measure.ReadyKernel;
import spmvm.bench.measure.Samples;
import spmvm.bench.measure.Verification;
import spmvm.bench.measure.WarmUp;
import spmvm.bench.plugin.PluginFailure;
import spmvm.format.Layout;
import spmvm.input.market.MarketWriter;
import spmvm.input.option.Method;
import spmvm.input.option.Options;
import spmvm.input.option.Reorder;
import spmvm.input.option.Request;
import spmvm.input.option.Settings;
import spmvm.kernel.Kernel;
import spmvm.kernel.Operation;
import spmvm.kernel.Warning;
import spmvm.machine.io.ExitStatus;
import spmvm.results.records.Exchange;
import spmvm.results.records.Outcome;
import spmvm.results.records.Result;
import spmvm.results.records.Speedup;
import spmvm.results.records.Storage;
import spmvm.results.report.ListingWriter;
import spmvm.support.Lists;
import spmvm.support.UnavailableException;

/** Measures configurations on a workload: prepare, warm up, verify, time, analyse.  */
public final class Pipeline implements AutoCloseable {

    private final Workload workload;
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

    /** What a record says of a configuration. */
    Settings describe(Configuration configuration) {
        return workload.complete(devices.of(configuration.backend()).describe(configuration.settings()));
    }

    /** A configuration that cannot run gives a skipped record, and a plug-in that breaks a failed one. */
    public Result measure(Configuration configuration) {
        return measure(configuration, (_, result) -> result);
    }

    /** The same, with a step that adds to the record while the kernel is still there. */
    public Result measure(Configuration configuration, BiFunction<ReadyKernel, Result, Result> addition) {
        try {
            return workload.inStep(() -> {
                workload.memory(configuration); // This measures before the conversion, while most memory is free.
                if (configuration.isBaseline()) {
                    return time(baselines.get(configuration));
                }
                try (ReadyKernel ready = verify(configuration)) {
                    writeY(ready);
                    request.find(Options.LOOPS_OUT)
                            .ifPresent(folder -> recorder.attempt(
                                    () -> ListingWriter.write(folder, configuration.name(), ready.kernel())));
                    Result result = addition.apply(ready, time(ready));
                    if (result.isOk() && Exporting.isOwn(configuration)) {
                        request.find(Options.EXPORT)
                                .ifPresent(folder -> recorder.attempt(
                                        () -> Exporting.write(folder, ready, problem),
                                        "exported the kernel to " + folder));
                    }
                    return result;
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
            try (ReadyKernel ready = verify(configuration)) {
                writeY(ready);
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
    public ReadyKernel verify(Configuration asked) {
        Configuration configuration = workload.scheduled(asked);
        Answers right = workload.attempt(() -> answersFor(configuration));
        return prepare(configuration, workload.convert(configuration), right, false);
    }

    private ReadyKernel prepare(
            Configuration configuration, List<Layout.Conversion> conversions, Answers right, boolean cachedX) {
        Kernel kernel = workload.prepare(configuration, conversions, cachedX);
        try {
            kernel.setX(right.timed().x());
            long entries =
                    conversions.stream().mapToLong(part -> part.matrix().nnz()).sum();
            WarmUp warmUp = WarmUp.of(kernel, entries, workload::holdsForAll);
            Optional<Eviction> eviction =
                    request.get(Options.COLD) ? Optional.of(eviction(configuration)) : Optional.empty();
            // After the warm-up, so that the code that is checked is the code that is timed.
            Verification verification = Verification.of(kernel, right);
            List<Warning> warnings = Lists.concat(
                    problem.warnings(),
                    right.warnings(),
                    kernel.typedWarnings(),
                    unusedChoices(configuration, kernel),
                    warmUp.warning().stream().toList());
            Findings findings = workload.whole(new Findings(verification.mismatch(), warnings));
            return new ReadyKernel(
                    configuration.chosen(kernel.choices()),
                    kernel,
                    conversions,
                    warmUp.batches(),
                    eviction,
                    right,
                    verification.y(),
                    findings);
        } catch (RuntimeException | Error failure) {
            kernel.close();
            throw failure;
        }
    }

    private Eviction eviction(Configuration configuration) {
        long cacheBytes = workload.memory(configuration).ownCaches().bytes();
        Memory memory = devices.of(configuration.backend()).memory();
        return workload.whole(workload.attempt(() -> memory.eviction(configuration.threads(), cacheBytes)));
    }

    private static List<Warning> unusedChoices(Configuration configuration, Kernel kernel) {
        Settings chosen = configuration.chosen(kernel.choices()).settings();
        return Options.OF_RECORD.stream()
                .filter(option ->
                        option.isOnlyAChoice() && configuration.settings().has(option) && !chosen.has(option))
                .map(option -> Warning.Kind.ADJUSTED.of(option + " has no effect on this kernel and matrix"))
                .toList();
    }

    private void writeY(ReadyKernel ready) {
        if (wantsY()) {
            recorder.noteYWritten();
            Operation operation = ready.configuration().operation();
            workload.wholeY(problem.inFileOrder(ready.y(), operation))
                    .ifPresent(y -> recorder.attempt(
                            () -> MarketWriter.writeVectors(request.get(Options.Y_OUT), y, operation)));
        }
    }

    /** Times a prepared configuration, in turn with the baselines. */
    public Result time(ReadyKernel ready) {
        Configuration configuration = ready.configuration();
        List<Warning> warnings = new ArrayList<>(ready.findings().warnings());
        if (!ready.isRight()) {
            return without(
                    configuration, Outcome.of(ready.kernel(), ready.findings().mismatch(), warnings));
        }
        List<ReadyKernel> rivals = baselines.rivalsOf(plan.baselines(), configuration, warnings);
        Exchange _ = workload.exchange(ready); // Leaves the waits of the warm-up out.
        Measurement timed = Measurement.of(ready, rivals, devices, workload);
        Exchange exchange = workload.exchange(ready);
        Optional<String> mismatch =
                workload.whole(new Findings(timed.own().mismatch(), List.of())).mismatch();
        if (mismatch.isPresent()) {
            return without(configuration, Outcome.of(ready.kernel(), mismatch, warnings));
        }
        warnings.addAll(timed.warnings());
        Double xShare = request.get(Options.PROBE_X) && !configuration.isBaseline() ? probeX(ready, warnings) : null;
        Evaluation evaluation = new Evaluation(ready, workload, devices);
        Analysis analysis = evaluation.analyse(timed.own());
        Storage storage = evaluation.storage();
        warnings.addAll(analysis.warnings());
        rivals.forEach(
                rival -> Baselines.placementWarning(storage.localShare(), rival).ifPresent(warnings::add));
        evaluation.placementWarning().ifPresent(warnings::add);

        return new Result(
                problem.info(),
                describe(configuration),
                Outcome.of(ready.kernel(), mismatch, warnings),
                timed.timing(),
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
    public @Nullable Speedup speedOver(ReadyKernel ready, List<Baseline> providers, Reorder own) {
        List<ReadyKernel> rivals =
                baselines.rivalsOf(providers, ready.configuration().with(Options.REORDER, own), new ArrayList<>());

        return rivals.isEmpty()
                ? null
                : Measurement.of(ready, rivals, devices, workload).speedup();
    }

    private @Nullable Double probeX(ReadyKernel ready, List<Warning> warnings) {
        try (ReadyKernel folded = prepare(ready.configuration(), ready.conversions(), ready.answers(), true)) {

            List<Samples> samples = new Interleaving(request.get(Options.MIN_TIME), workload::holdsForAll)
                    .with(ready)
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
