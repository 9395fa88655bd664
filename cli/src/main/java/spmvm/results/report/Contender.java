package spmvm.results.report;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import spmvm.input.option.Option;
import spmvm.input.option.Options;
import spmvm.input.option.Settings;
import spmvm.input.option.ValueType;
import spmvm.matrix.Permute;
import spmvm.results.records.Document;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.Result;

/**
 * A configuration as it is followed from matrix to matrix.
 *
 * @param origin the file or the device, where that tells configurations apart
 * @param tuning for the winners of {@code tune}, whose settings differ, the command that found them
 * @param settings as they were asked for, whatever a matrix made of them
 */
record Contender(String origin, String tuning, Settings settings, boolean isBaseline) {
    private static final int ALL_ROWS = Integer.MAX_VALUE;
    private static final List<Option<Integer>> ROW_COUNTS = List.of(Options.C, Options.SIGMA);

    static Contender of(Result result, Document document, String origin) {
        Settings recorded = result.settings();
        if (document.tuning() != null && result.isOk() && !recorded.isBaseline() && !recorded.has(Options.PLUGIN)) {
            Object backends = recorded.askedFor(Options.BACKEND);
            return new Contender(
                    origin,
                    Options.BACKEND.byDefault().equals(backends) ? "tune" : "tune --backend " + backends,
                    recorded.work(),
                    false);
        }
        Settings asked = recorded.identity();
        for (Option<Integer> count : ROW_COUNTS) {
            asked = Option.ALL.equals(recorded.askedFor(count)) ? asked.with(count, ALL_ROWS) : asked;
        }
        return new Contender(
                origin,
                "",
                recorded.askedFor(Options.PERMUTE) == Permute.BOTH ? asked.without(Options.PERMUTE) : asked,
                recorded.isBaseline());
    }

    /** Contenders that store a matrix alike are then equal. A sweep measures only one of them. */
    Contender fittedTo(MatrixInfo matrix) {
        Settings fitted = Objects.equals(matrix.rows(), matrix.cols()) ? settings : settings.without(Options.PERMUTE);
        int rows = Math.max(1, requireNonNull(matrix.rows()));
        for (Option<Integer> count : ROW_COUNTS) {
            fitted = settings.has(count) ? fitted.with(count, Math.min(settings.getOrDefault(count), rows)) : fitted;
        }
        return new Contender(origin, tuning, fitted, isBaseline);
    }

    /** The settings as a record has them. A C or σ of all rows has no number. */
    Settings recorded() {
        Settings recorded = settings.with(Options.IS_BASELINE, isBaseline);
        if (tuning.isEmpty()) {
            recorded = recorded.with(Options.BACKEND, settings.getOrDefault(Options.BACKEND));
        }
        if (!settings.has(Options.PRECISION)) {
            recorded = recorded.with(Options.PRECISION, ValueType.DOUBLE);
        }
        for (Option<Integer> count : ROW_COUNTS) {
            recorded = Objects.equals(settings.get(count), ALL_ROWS)
                    ? recorded.without(count).askedAs(count, Option.ALL)
                    : recorded;
        }
        return recorded;
    }

    /** The label leaves out the work, which a table's title names. */
    String label(boolean withThreads) {
        return Stream.of(
                        tuning,
                        labelOf(settings.with(Options.IS_BASELINE, isBaseline), withThreads)
                                .replace("=" + ALL_ROWS, "=all"),
                        origin,
                        isBaseline ? "(baseline)" : "")
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining(" "));
    }

    /** Of any settings, also without the work. */
    static String labelOf(Settings settings, boolean withThreads) {
        boolean isPlugin = settings.has(Options.PLUGIN);
        Settings shown = settings.only(option -> option.role() != Option.Role.WORK);
        shown = withThreads ? shown : shown.without(Options.THREADS);
        shown = isPlugin ? shown.without(Options.BACKEND) : shown;
        // What a library makes of the CRS that it is handed is not known.
        return (settings.isBaseline() || (isPlugin && settings.has(Options.THREADS))
                        ? shown.without(Options.FORMAT)
                        : shown)
                .label();
    }
}
