package spmvm.compare;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.io.Text;
import spmvm.io.TextTable;
import spmvm.result.Document;
import spmvm.result.Json;
import spmvm.result.MatrixInfo;
import spmvm.result.Result;
import spmvm.result.Timing;

/**
 * Two result files, matched by matrix name and configuration.
 *
 * @param maxSlowdown by what fraction a product may take longer
 */
public record Comparison(double maxSlowdown, int regressions, List<Row> comparisons, List<String> warnings) {
    public enum Verdict {
        SAME("same"),
        FASTER("faster"),
        WITHIN_NOISE("slower, within noise"),
        SLOWER("SLOWER"),
        NOT_VERIFIED("NOT VERIFIED"),
        MISSING("missing"),
        NEW("new");

        private final String label;

        Verdict(String label) {
            this.label = label;
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    /** One configuration. Its ratio is the new speed over the old. */
    public record Row(
            String configuration,
            @Nullable Double oldGflops,
            @Nullable Double newGflops,
            @Nullable Double ratio,
            Verdict verdict,
            @Nullable String reason) {}

    public static Comparison of(Document before, Document after, double maxSlowdown) {
        Set<String> warnings = new LinkedHashSet<>();
        before.machine()
                .differencesFrom(after.machine())
                .forEach(difference -> warnings.add("the machines differ in " + difference));
        Map<String, Result> old = byLabel(before);
        Map<String, Result> current = byLabel(after);
        List<Row> rows = new ArrayList<>();
        for (String label : Stream.concat(old.keySet().stream(), current.keySet().stream())
                .distinct()
                .toList()) {
            Result was = old.get(label);
            Result is = current.get(label);
            if (was != null && is != null && was.isOk() && is.isOk()) {
                if (!Objects.equals(was.matrix().fingerprint(), is.matrix().fingerprint())) {
                    warnings.add("the matrix " + is.matrix().name() + " is not the same in both files");
                }
                if (!Objects.equals(was.settings().device(), is.settings().device())) {
                    warnings.add("the devices differ: " + was.settings().device() + " against "
                            + is.settings().device());
                }
            }
            compare(label, was != null && was.isOk() ? was.timing() : null, is, maxSlowdown)
                    .ifPresent(rows::add);
        }
        rows.stream()
                .filter(row -> row.verdict() == Verdict.MISSING)
                .forEach(row -> warnings.add("missing from the new file: " + row.configuration()));
        int regressions = (int) rows.stream()
                .filter(row -> row.verdict() == Verdict.SLOWER || row.verdict() == Verdict.NOT_VERIFIED)
                .count();
        return new Comparison(maxSlowdown, regressions, rows, List.copyOf(warnings));
    }

    /** Files of one name from different folders go by their paths. Of repeated measurements, the last counts. */
    private static Map<String, Result> byLabel(Document document) {
        Map<String, Set<String>> sourcesByName = document.results().stream()
                .map(Result::matrix)
                .collect(Collectors.groupingBy(
                        MatrixInfo::name, Collectors.mapping(MatrixInfo::source, Collectors.toSet())));
        Map<String, Result> results = new LinkedHashMap<>();
        for (Result result : document.results()) {
            boolean ambiguous =
                    sourcesByName.getOrDefault(result.matrix().name(), Set.of()).size() > 1;
            results.put(
                    ambiguous
                            ? result.matrix().source() + " " + result.settings().label()
                            : result.label(),
                    result);
        }
        return results;
    }

    private static Optional<Row> compare(String label, @Nullable Timing was, @Nullable Result is, double maxSlowdown) {
        Double oldGflops = was == null ? null : was.gflops();
        if (is != null && Boolean.FALSE.equals(is.outcome().verified())) {
            return Optional.of(new Row(
                    label,
                    oldGflops,
                    null,
                    null,
                    Verdict.NOT_VERIFIED,
                    is.outcome().reason()));
        }
        if (is == null || !is.isOk()) {
            return was == null
                    ? Optional.empty()
                    : Optional.of(new Row(
                            label,
                            oldGflops,
                            null,
                            null,
                            Verdict.MISSING,
                            is == null ? null : is.outcome().reason()));
        }
        if (was == null) {
            return Optional.of(new Row(label, null, is.timing().gflops(), null, Verdict.NEW, null));
        }
        double ratio = requireNonNull(is.timing().gflops()) / requireNonNull(oldGflops);
        List<Double> oldInterval = requireNonNull(was.gflopsCi95());
        List<Double> newInterval = requireNonNull(is.timing().gflopsCi95());
        boolean beyondNoise =
                newInterval.getLast() < oldInterval.getFirst() || newInterval.getFirst() > oldInterval.getLast();
        Verdict slower = beyondNoise ? Verdict.SLOWER : Verdict.WITHIN_NOISE;
        Verdict verdict = 1 / ratio > 1 + maxSlowdown
                ? slower
                : ratio > 1 + maxSlowdown && beyondNoise ? Verdict.FASTER : Verdict.SAME;
        return Optional.of(new Row(label, oldGflops, is.timing().gflops(), Json.known(ratio), verdict, null));
    }

    /** Whether no configuration has a figure in both files, so that the check could not have failed. */
    public boolean isVoid() {
        return comparisons.stream().allMatch(row -> row.verdict() == Verdict.MISSING || row.verdict() == Verdict.NEW);
    }

    private TextTable table() {
        TextTable table = new TextTable("configuration", "old GF/s", "new GF/s", "new/old", "verdict", "reason");
        comparisons.forEach(row -> table.add(
                row.configuration(),
                Text.figure("%.2f", row.oldGflops()),
                Text.figure("%.2f", row.newGflops()),
                Text.figure("%.3f", row.ratio()),
                row.verdict().label,
                Objects.requireNonNullElse(row.reason(), "")));
        return table;
    }

    private String summary() {
        return Text.format(
                "%d %s beyond %.3g%% and the noise, or not verified.",
                regressions, regressions == 1 ? "regression" : "regressions", 100 * maxSlowdown);
    }

    public String render() {
        return table() + "\n\n" + summary();
    }

    public String renderMarkdown() {
        return table().toMarkdown() + "\n\n" + summary() + "\n"
                + warnings.stream()
                        .map(warning -> "\n- " + TextTable.escapeMarkdown(Text.printable(warning)))
                        .collect(Collectors.joining())
                + "\n";
    }
}
