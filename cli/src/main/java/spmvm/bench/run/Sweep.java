package spmvm.bench.run;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Device;
import spmvm.bench.backend.Devices;
import spmvm.bench.backend.SweepPlan;
import spmvm.input.MatrixSource;
import spmvm.input.option.Method;
import spmvm.input.option.Options;
import spmvm.input.option.Request;
import spmvm.input.option.Settings;
import spmvm.machine.io.ExitStatus;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Terminal;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.Outcome;
import spmvm.results.records.Result;
import spmvm.support.Heap;
import spmvm.support.Lists;
import spmvm.support.UnavailableException;

/** Measures every configuration of a plan on every matrix. What cannot run is recorded, and the rest goes on. */
public record Sweep(
        SweepPlan plan,

        Devices devices,
        BiFunction<MatrixSource, Request, Workload> loader,
        Recorder recorder,
        Terminal terminal) {
    /** Returns the exit status. */
    public int run(List<MatrixSource> sources) {
        try (Terminal.Progress progress = terminal.progress(sources.size())) {
            long done = 0;
            for (int i = 0; i < sources.size(); i++) {
                progress.remark(
                        sources.size() == 1
                                ? ""
                                : "(" + i + (i == 1 ? " matrix" : " matrices") + " done, " + (sources.size() - i)
                                        + " left)");
                progress.moveTo(done, "loading " + sources.get(i).name());
                recorder.beginSource(sources.get(i), plan.request());
                int reused = reuseUnloaded(sources.get(i), progress, done, sources.size() - i);

                done = reused > 0 ? done + reused : measure(sources.get(i), progress, done, sources.size() - i);
            }
        }
        return recorder.finish(null);
    }

    /** Takes over the resumed records of a matrix without loading it, if it has all of them. Returns their number, or else 0. */
    private int reuseUnloaded(MatrixSource source, Terminal.Progress progress, long doneBefore, int matricesLeft) {
        Request request = plan.request();
        List<Result> records = recorder.earlier.ofUnchanged(source).stream()
                .filter(result -> (result.matrix().randomValues() != null) == request.get(Options.RANDOM_VALUES))
                .filter(result ->
                        result.settings().getOrDefault(Options.TRANSPOSE).equals(request.get(Options.TRANSPOSE)))
                .toList();
        if (records.isEmpty() || request.find(Options.Y_OUT).isPresent()) {
            return 0;
        }
        MatrixInfo matrix = records.getFirst().matrix();
        Method method = new Method(request.method());
        List<Result> found = new ArrayList<>();
        for (Configuration configuration :
                plan.configurations(requireNonNull(matrix.rows()), requireNonNull(matrix.cols()))) {
            Device device = devices.of(configuration.backend());
            Settings settings = device.describe(configuration.settings());
            Optional<Result> record = records.stream()
                    .filter(result -> result.isOf(result.matrix(), settings)
                            && EarlierRecords.serves(result, recorder.origin(), method, device.codePath()))
                    .findFirst();
            if (record.isEmpty()) {
                return 0;
            }
            found.add(record.get());
        }
        progress.expect(doneBefore + (long) matricesLeft * found.size());
        long done = doneBefore;
        for (Result record : found) {
            recorder.reuse(
                    record.matrix(),
                    record.settings(),
                    method,
                    Optional.ofNullable(record.outcome().codePath()));
            progress.announce(done++, record.label() + " (already measured)");
        }
        return found.size();
    }

    /**
     * A complex matrix is loaded a second time for the real precisions. Its real part is then the very matrix that a run
     * without the complex ones would have, with the same fingerprint and random values.
     */
    private long measure(MatrixSource source, Terminal.Progress progress, long doneBefore, int matricesLeft) {

        Request request = plan.request();
        Workload workload = load(source, request);
        if (workload == null) {
            return doneBefore;
        }
        MatrixInfo matrix = workload.problem().info();
        List<Configuration> all = plan.configurations(requireNonNull(matrix.rows()), requireNonNull(matrix.cols()));
        // The matrices to come are taken to have as many configurations as this one.
        progress.expect(doneBefore + (long) matricesLeft * all.size());
        boolean loadsRealPart = workload.problem().matrix().imaginary().isPresent() && source.canLoadTwice();
        if (!loadsRealPart
                && workload.problem().matrix().imaginary().isPresent()
                && all.stream().anyMatch(each -> !each.operation().complex())) {
            terminal.warn(source.name()
                    + " can be read only once, so its real records have the complex matrix's fingerprint; give a file");
        }
        long done = doneBefore;
        for (List<Configuration> group : Lists.groupedBy(
                        all, each -> loadsRealPart && !each.operation().complex())
                .values()) {
            boolean isReal = loadsRealPart && !group.getFirst().operation().complex();
            if (isReal || done > doneBefore) {
                workload = null; // This frees the matrix before it is loaded again.
                workload = load(source, isReal ? request.with(Options.PRECISION) : request);
            }
            for (List<Configuration> alike : Lists.groupedBy(
                            group, each -> each.settings().getOrDefault(Options.REORDER))
                    .values()) {

                if (workload != null) {
                    measureAll(workload, alike, progress, done);
                }
                done += alike.size();
            }
        }
        return done;
    }

    private @Nullable Workload load(MatrixSource source, Request request) {
        try {
            Heap.collectIfGrown(); // Frees the matrix before.
            return loader.apply(source, request);
        } catch (InputException | UnavailableException | OutOfMemoryError refusal) {
            Outcome.Status status = refusal instanceof InputException ? Outcome.Status.FAILED : Outcome.Status.SKIPPED;
            Outcome outcome = Outcome.notRun(status, ExitStatus.message(refusal));
            Method method = new Method(plan.request().method());

            recorder.add(
                    Result.without(MatrixFacts.unloaded(source), Settings.NONE, outcome, method, recorder.origin()));
            return null;
        }
    }

    private void measureAll(
            Workload workload, List<Configuration> configurations, Terminal.Progress progress, long doneBefore) {
        MatrixInfo matrix = workload.problem().info();
        workload.problem().profile().ifPresent(recorder::add);
        Workload numbered;
        try {
            numbered = workload.numbered(configurations.getFirst().settings().getOrDefault(Options.REORDER), terminal);
        } catch (UnavailableException | OutOfMemoryError impossible) {
            Outcome skipped = Outcome.notRun(Outcome.Status.SKIPPED, ExitStatus.message(impossible));
            configurations.forEach(each -> recorder.add(Result.without(
                    matrix, each.settings(), skipped, new Method(plan.request().method()), recorder.origin())));
            return;
        }
        long done = doneBefore;
        try (Pipeline pipeline = new Pipeline(numbered, devices, plan, recorder)) {
            for (Configuration asked : configurations) {
                Configuration configuration = numbered.scheduled(asked);
                Settings settings = pipeline.describe(configuration);
                Optional<String> codePath = devices.of(configuration.backend()).codePath();
                boolean reused = recorder.reuse(
                        matrix, settings, new Method(plan.request().method()), codePath);
                progress.announce(
                        done++, matrix.name() + " " + settings.label() + (reused ? " (already measured)" : ""));
                if (reused) {
                    pipeline.passOver(configuration);
                } else {
                    recorder.add(pipeline.measure(configuration));
                }
            }
        }
    }
}
