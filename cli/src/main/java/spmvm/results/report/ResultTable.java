package spmvm.results.report;

import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.input.option.Option;
import spmvm.input.option.Options;
import spmvm.input.option.Settings;
import spmvm.kernel.Warning;
import spmvm.machine.io.Text;
import spmvm.machine.io.TextTable;
import spmvm.results.records.Alpha;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.Result;
import spmvm.results.records.Roofline;
import spmvm.results.records.Speedup;
import spmvm.support.Lists;

/** The closing table for people. */
public final class ResultTable {
    /** On a narrow terminal these go, in this order, until the table fits. */
    private static final List<String> EXPENDABLE =
            List.of("95% interval", "kernel", "of bound", "of read", "note", "x share", "alpha", "beta");

    static final double NOTABLE_GAIN = 1.05;

    private static final int WIDEST_KERNEL = 36;

    private ResultTable() {}

    public static String render(List<Result> results, int width) {
        boolean narrow = width < 120;
        IdentityHashMap<Result, String> marks = marks(results, narrow);
        List<Settings> identities =
                results.stream().map(result -> result.settings().identity()).toList();
        Map<String, Function<Result, String>> columns = new LinkedHashMap<>();
        columns.put("matrix", MatrixInfo.labels(results));
        Options.OF_RECORD.stream()
                .filter(option -> identities.stream().anyMatch(identity -> identity.has(option)))
                .forEach(option -> columns.put(option.column(), result -> cell(result.settings(), option)));
        int leading = columns.size();
        columns.put("kernel", result -> kernel(result.outcome().kernel()));
        columns.put("GF/s", result -> Text.figure("%.2f", result.timing().gflops()));
        columns.put("", result -> marks.getOrDefault(result, ""));
        columns.put("95% interval", result -> interval(result.timing().gflopsCi95()));
        columns.put("beta", result -> Text.figure("%.3f", result.storage().beta()));
        columns.put("alpha", result -> alpha(result.alpha(), narrow));
        columns.put("of bound", result -> bound(result.roofline()));
        columns.put("of read", result -> percent(result.roofline().readFraction()));
        columns.put("x share", result -> Text.figure("%.2f", result.xShare()));
        boolean overOne = results.stream()
                        .map(Result::speedup)
                        .filter(Objects::nonNull)
                        .map(Speedup::over)
                        .distinct()
                        .count()
                == 1;

        columns.put(
                "speed-up",
                result -> narrow && overOne && result.speedup() != null
                        ? Text.format("%.2fx", result.speedup().value())
                        : speedup(result.speedup(), narrow));
        columns.put("from values", result -> valueGain(result.storage().valueGain()));
        columns.put("note", ResultTable::note);
        String table = TextTable.of(results, columns).withCaption(leading, width, EXPENDABLE);
        boolean gainsFromValues = results.stream()
                .anyMatch(result -> !valueGain(result.storage().valueGain()).equals("-"));
        return table
                + (gainsFromValues
                        ? "\nFrom values: the modelled gain from values that are alike or exact in fewer\nbytes. --random-values shows the speed without it."
                        : "");
    }

    /** The shares of a packed kernel's encodings would fill a line, and are left to the JSON. */
    private static String kernel(@Nullable String name) {
        return name == null ? "-" : TextTable.shortened(name.replaceFirst("\\[.*]", ""), WIDEST_KERNEL);
    }

    private static String alpha(Alpha alpha, boolean narrow) {
        return alpha.value() == null
                ? "-"
                : Text.format(narrow ? "%.3f %.3s." : "%.3f %s", alpha.value(), alpha.source());
    }

    /** As it was asked for. */
    private static String cell(Settings settings, Option<?> option) {
        return settings.askedFor(option) == null
                ? "-"
                : settings.identity()
                        .values()
                        .getOrDefault(option, option.byDefault())
                        .toString();
    }

    /** Marks the fastest of several records of one matrix and the same work, and all that cannot be told from it. */
    private static IdentityHashMap<Result, String> marks(List<Result> all, boolean narrow) {
        IdentityHashMap<Result, String> marks = new IdentityHashMap<>();
        List<Result> measured = all.stream().filter(Result::isOk).toList();
        for (List<Result> rivals : Lists.groupedBy(
                        measured,
                        result -> List.of(
                                result.matrix().source(),
                                String.valueOf(result.matrix().fingerprint()),
                                result.settings().work()))
                .values()) {
            Scores scores = Scores.of(rivals);
            List<Result> leaders = rivals.size() > 1 && scores.doubt().isEmpty() ? scores.leaders() : List.of();
            // The mark stays when a narrow table drops the notes.
            leaders.forEach(leader -> marks.put(leader, leader.isNoisy() && narrow ? "* (noisy)" : "*"));
        }
        return marks;
    }

    private static String valueGain(@Nullable Double gain) {
        return gain == null || gain < NOTABLE_GAIN ? "-" : Text.format("%.1fx", gain);
    }

    static String interval(@Nullable List<Double> ends) {
        return ends == null ? "-" : Text.format("%.2f-%.2f", ends.getFirst(), ends.getLast());
    }

    private static String bound(Roofline roofline) {
        return Boolean.TRUE.equals(roofline.inCache()) ? "in cache" : percent(roofline.fraction());
    }

    private static String percent(@Nullable Double share) {
        return share == null ? "-" : Text.format("%.0f%%", 100 * share);
    }

    private static String speedup(@Nullable Speedup speedup, boolean narrow) {
        String range = speedup == null || narrow ? "" : " (" + interval(speedup.ci95()) + ") over";
        return speedup == null ? "-" : Text.format("%.2fx%s %s", speedup.value(), range, speedup.over());
    }

    private static String note(Result result) {
        return !result.isOk()
                ? result.outcome().status().toString()
                : Stream.of(Warning.Kind.CLOCK, Warning.Kind.SHARED, Warning.Kind.SLOW_CODE, Warning.Kind.NOISY)
                        .filter(result.outcome().warningKinds()::contains)
                        .map(Warning.Kind::toString)
                        .collect(Collectors.joining(", "));
    }
}
