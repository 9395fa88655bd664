package spmvm.run;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import spmvm.input.MatrixSource;
import spmvm.io.ExitStatus;
import spmvm.io.InputException;
import spmvm.io.Terminal;
import spmvm.result.MatrixInfo;
import spmvm.result.Outcome;
import spmvm.result.Result;
import spmvm.result.Settings;
import spmvm.support.UnavailableException;

/** Measures every configuration of a plan on every matrix. What cannot run is recorded, and the rest goes on. */
public record Sweep(
        SweepPlan plan,
        RunOptions options,
        Function<MatrixSource, Workload> loader,
        Recorder recorder,
        Terminal terminal) {
    /** Returns the exit status. */
    public int run(List<MatrixSource> sources) {
        for (MatrixSource source : sources) {
            try (Workload workload = load(source)) {
                if (workload != null) {
                    measureAll(workload);
                }
            }
        }
        return recorder.finish(null);
    }

    private @Nullable Workload load(MatrixSource source) {
        try {
            System.gc(); // Frees the matrix before.
            return loader.apply(source);
        } catch (InputException | UnavailableException | OutOfMemoryError refusal) {
            Outcome.Status status = refusal instanceof InputException ? Outcome.Status.FAILED : Outcome.Status.SKIPPED;
            recorder.add(Result.without(
                    MatrixInfo.unloaded(source),
                    Settings.NONE,
                    Outcome.notRun(status, ExitStatus.message(refusal)),
                    options.method()));
            return null;
        }
    }

    private void measureAll(Workload workload) {
        MatrixInfo matrix = workload.info();
        workload.profile().ifPresent(recorder::add);
        List<Configuration> configurations =
                plan.configurations(requireNonNull(matrix.rows()), requireNonNull(matrix.cols()), options);
        try (Terminal.Progress progress = terminal.progress(configurations.size())) {
            for (int i = 0; i < configurations.size(); i++) {
                Settings settings = workload.describe(configurations.get(i));
                boolean reused = options.yFile() == null && recorder.reuse(matrix, settings, options.method());
                progress.announce(i, matrix.name() + " " + settings.label() + (reused ? " (already measured)" : ""));
                if (!reused) {
                    recorder.add(measure(workload, configurations.get(i), options));
                }
            }
        }
    }

    /** A configuration that cannot run gives a skipped record. */
    public static Result measure(Workload workload, Configuration configuration, RunOptions options) {
        try {
            return workload.measure(configuration);
        } catch (UnavailableException | OutOfMemoryError unavailable) {
            return Result.without(
                    workload.info(),
                    workload.describe(configuration),
                    Outcome.notRun(Outcome.Status.SKIPPED, ExitStatus.message(unavailable)),
                    options.method());
        }
    }
}
