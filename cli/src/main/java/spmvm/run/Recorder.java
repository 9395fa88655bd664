package spmvm.run;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import spmvm.io.ExitStatus;
import spmvm.io.Terminal;
import spmvm.measure.Samples;
import spmvm.result.Document;
import spmvm.result.MatrixInfo;
import spmvm.result.MatrixProfile;
import spmvm.result.Method;
import spmvm.result.Outcome;
import spmvm.result.Result;
import spmvm.result.ResultTable;
import spmvm.result.Settings;
import spmvm.result.Tuning;

/** Collects a run's records, reports them as they come, and keeps the output files up to date. */
public final class Recorder {
    private final Document header;
    private final Outputs outputs;
    private final Terminal terminal;
    /** What the output holds, with the records of the run that is being resumed. */
    private final List<Result> stored = new ArrayList<>();
    /** What this run was asked for. */
    private final List<Result> asked = new ArrayList<>();

    private final Set<MatrixProfile> profiles = new LinkedHashSet<>();
    private final Set<String> warned = new HashSet<>();
    private int unloaded;

    public Recorder(Document header, Outputs outputs, boolean resume, Terminal terminal) {
        this.header = header;
        this.outputs = outputs;
        this.terminal = terminal;
        if (resume) {
            outputs.earlier(header.machine()).ifPresent(earlier -> {
                stored.addAll(earlier.results());
                profiles.addAll(earlier.matrices());
            });
        }
    }

    /** Takes over the resumed file's verified record of this very measurement, if it has one. */
    boolean reuse(MatrixInfo matrix, Settings settings, Method method) {
        Optional<Result> earlier = stored.stream()
                .filter(result -> result.isOk()
                        && isSame(result, matrix, settings)
                        && result.method().equals(method))
                .findFirst();
        earlier.ifPresent(asked::add);
        return earlier.isPresent();
    }

    private static boolean isSame(Result result, MatrixInfo matrix, Settings settings) {
        return result.matrix().name().equals(matrix.name())
                && Objects.equals(result.matrix().fingerprint(), matrix.fingerprint())
                && result.settings().label().equals(settings.label())
                && Objects.equals(result.settings().device(), settings.device());
    }

    public void add(MatrixProfile profile) {
        profiles.add(profile);
    }

    public void add(Result result) {
        // A new try takes the place of an earlier one that gave no figure.
        stored.removeIf(earlier -> !earlier.isOk()
                && earlier.matrix().source().equals(result.matrix().source())
                && (earlier.matrix().rows() == null || isSame(earlier, result.matrix(), result.settings())));
        stored.add(result);
        asked.add(result);
        for (String warning : result.outcome().warnings()) {
            String text = (Samples.isNoiseWarning(warning)
                            ? result.label()
                            : result.matrix().name()) + ": " + warning;
            if (warned.add(text)) {
                terminal.warn(text);
            }
        }
        if (result.matrix().rows() == null) {
            unloaded++;
            terminal.error(String.valueOf(result.outcome().reason()));
        } else if (result.outcome().status() == Outcome.Status.FAILED) {
            terminal.error(result.label() + ": " + result.outcome().reason());
        } else if (result.outcome().status() == Outcome.Status.SKIPPED) {
            terminal.warn(result.label() + " is skipped: " + result.outcome().reason());
        }
        if (asked.size() > unloaded) {
            outputs.update(document(null));
        }
    }

    private Document document(@Nullable Tuning tuning) {
        return header.with(stored, List.copyOf(profiles), tuning);
    }

    /** Writes the document and the table, and returns the exit status. One mistyped matrix leaves an older output alone. */
    public int finish(@Nullable Tuning tuning) {
        if (asked.size() > 1 || unloaded == 0) {
            outputs.finish(document(tuning));
            terminal.say("\n" + ResultTable.render(asked));
        }
        if (asked.stream()
                .anyMatch(result -> Boolean.FALSE.equals(result.outcome().verified()))) {
            return ExitStatus.FAULT;
        }
        if (asked.stream().anyMatch(result -> result.outcome().status() == Outcome.Status.FAILED)) {
            return ExitStatus.BAD_INPUT;
        }
        if (unloaded > 0) {
            return ExitStatus.UNAVAILABLE;
        }
        if (asked.stream()
                .noneMatch(result -> result.isOk() && !result.settings().isBaseline())) {
            terminal.error("no configuration could run");
            return ExitStatus.UNAVAILABLE;
        }
        return ExitStatus.DONE;
    }
}
