package spmvm.bench.run;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import spmvm.input.MatrixSource;
import spmvm.input.option.Method;
import spmvm.input.option.Options;
import spmvm.input.option.Request;
import spmvm.input.option.Settings;
import spmvm.machine.io.ExitStatus;
import spmvm.machine.io.Terminal;
import spmvm.results.records.Document;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.MatrixProfile;
import spmvm.results.records.NamedRun;
import spmvm.results.records.Origin;
import spmvm.results.records.Outcome;
import spmvm.results.records.Result;
import spmvm.results.records.Tuning;
import spmvm.results.report.Answer;
import spmvm.results.report.ResultTable;
import spmvm.results.report.Summary;
import spmvm.results.report.SummaryTable;
import spmvm.results.report.WarningSummary;
import spmvm.results.store.Outputs;
import spmvm.support.Lists;
import spmvm.support.UnavailableException;

/** Collects a run's records, keeps the output files up to date, and reports at the end. */
public final class Recorder {
    private final Document header;
    private final Outputs outputs;
    private final Terminal terminal;
    final EarlierRecords earlier;
    private final Forks forks;

    /** The records that this run was asked for, and of these, those that it measured itself. */
    private final List<Result> asked = new CopyOnWriteArrayList<>();

    private final List<Result> own = new ArrayList<>();
    private final Set<MatrixProfile> profiles = new LinkedHashSet<>();
    private Origin origin;
    private boolean lostAnOutput;
    private boolean wroteY;
    private boolean finishing;

    public Recorder(Document header, Outputs outputs, Forks forks, Terminal terminal) {
        this.header = header;
        origin = Origin.of(header);
        this.outputs = outputs;
        this.forks = forks;
        this.terminal = terminal;
        earlier = new EarlierRecords(outputs.resumed());
    }

    public Origin origin() {
        return origin;
    }

    /** Call this before the source is loaded, so that a file which changes meanwhile does not pass as unchanged. */
    void beginSource(MatrixSource source, Request request) {
        origin = origin.ofInputs(
                source.stamp().orElse(null),
                EarlierRecords.checksumOf(Lists.concat(request.all(Options.X), request.baselineFiles())));
    }

    /** Takes over the resumed file's verified record of this very measurement, if it has one. */
    boolean reuse(MatrixInfo matrix, Settings settings, Method method, Optional<String> codePath) {
        List<Result> records = earlier.of(matrix, settings);
        records.stream()
                .filter(Result::isWrong)
                .findFirst()
                .ifPresent(wrong ->
                        terminal.warn(wrong.label() + " gave a wrong result in an earlier run, and that record stays"));
        Optional<Result> good = records.stream()
                .filter(result -> EarlierRecords.serves(result, origin, method, codePath))
                .findFirst();
        good.ifPresent(asked::add);
        return good.isPresent();
    }

    public synchronized void add(MatrixProfile profile) {
        profiles.add(profile);
    }

    public synchronized void add(Result measured) {
        Result result = forks.combine(measured);
        own.add(result);
        asked.add(result);
        if (result.matrix().rows() == null) {
            terminal.error(String.valueOf(result.outcome().reason()));
        } else if (result.outcome().status() == Outcome.Status.FAILED) {
            terminal.error(result.label() + ": " + result.outcome().reason());
        }
        if (anyRan()) {
            outputs.update(document(null));
        }
    }

    /** Writes a file beside the outputs. If that fails, the run says so and goes on. */
    void attempt(Runnable writing) {
        try {
            writing.run();
        } catch (UnavailableException failure) {
            terminal.error(String.valueOf(failure.getMessage()));
            lostAnOutput = true;
        }
    }

    /** The same for files that the user should hear of. */
    void attempt(Runnable writing, String success) {
        attempt(() -> {
            writing.run();
            terminal.say(success);
        });
    }

    boolean hasWrittenY() {
        return wroteY;
    }

    void noteYWritten() {
        wroteY = true;
    }

    private boolean anyRan() {
        return asked.stream().anyMatch(result -> result.outcome().verified() != null);
    }

    private Document document(@Nullable Tuning tuning) {
        return header.with(own, List.copyOf(profiles), tuning);
    }

    /** For a run that is being interrupted. It may be called from another thread. */
    public synchronized void saveSoFar() {
        warnSoFar();
        if (anyRan() && !own.isEmpty() && !finishing) {
            outputs.close(document(null));
        }
    }

    private void warnSoFar() {
        WarningSummary.of(List.copyOf(asked)).forEach(terminal::warn);
    }

    /** Writes the document, the warnings and the table, and returns the exit status. */
    public synchronized int finish(@Nullable Tuning tuning) {
        finishing = true;
        boolean unloaded = asked.stream().anyMatch(result -> result.matrix().rows() == null);
        if (asked.size() > 1 || !unloaded) {
            lostAnOutput |= !outputs.finish(document(tuning), anyRan());
            warnSoFar();
            terminal.say("\n" + ResultTable.render(asked, terminal.columns()));
            List<NamedRun> run = List.of(new NamedRun("", header.with(asked, List.copyOf(profiles), tuning)));
            Summary summary = Summary.of(run);
            SummaryTable.render(summary, terminal.columns()).ifPresent(table -> terminal.say("\n" + table));
            Answer.render(run, summary, terminal.columns()).ifPresent(answer -> terminal.say("\n" + answer));
        }
        List<Result> failed = asked.stream()
                .filter(result -> result.outcome().status() == Outcome.Status.FAILED)
                .toList();

        if (!failed.isEmpty()) {
            boolean onlyInputs =
                    failed.stream().allMatch(result -> result.matrix().rows() == null);
            return onlyInputs ? ExitStatus.BAD_INPUT : ExitStatus.FAULT;
        }
        boolean onlyBaselines =
                asked.stream().allMatch(result -> result.settings().isBaseline());

        if (!unloaded
                && asked.stream()
                        .noneMatch(result -> result.isOk()
                                && (onlyBaselines || !result.settings().isBaseline()))) {
            terminal.error("no configuration could run");
            return ExitStatus.UNAVAILABLE;
        }
        return unloaded || lostAnOutput ? ExitStatus.UNAVAILABLE : ExitStatus.DONE;
    }
}
