package spmvm.results.compare;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import spmvm.input.option.Options;
import spmvm.machine.io.Json;
import spmvm.machine.io.Text;
import spmvm.machine.io.TextTable;
import spmvm.results.records.Document;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.Outcome;
import spmvm.results.records.Result;

/**
 * Two result files, matched by matrix and configuration.
 *
 * @param maxSlowdown by what fraction a product may take longer
 */
public record Comparison(double maxSlowdown, int regressions, List<Row> comparisons, List<String> warnings) {
    public enum Verdict {
        SAME("same"),
        FASTER("faster"),
        FASTER_WITHIN_NOISE("faster, within noise"),
        WITHIN_NOISE("slower, within noise"),
        SLOWER("SLOWER"),
        NOT_VERIFIED("NOT VERIFIED"),
        FAILED("FAILED"),
        OTHER_MATRIX("another matrix"),
        SHARED_CORES("no verdict"),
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

    /**
     * One configuration.
     *
     * @param ratio the new GF/s over the old
     * @param judgedRatio what the verdict rests on: that ratio, or the same for the speeds relative to a baseline
     * @param against that baseline, if any
     * @param baseline whether this is a baseline's own row, whose speed shows the machine's drift and fails nothing
     */
    public record Row(
            String configuration,
            @Nullable Double oldGflops,
            @Nullable Double newGflops,
            @Nullable Double ratio,
            @Nullable Double judgedRatio,
            Verdict verdict,
            @Nullable String reason,
            @Nullable String against,
            boolean baseline) {
        /** For two records whose speeds cannot be compared. One of them may be missing. */
        static Row unjudged(
                String label, @Nullable Result was, @Nullable Result is, Verdict verdict, @Nullable String reason) {
            Double before = was == null ? null : was.timing().gflops();
            Double after = is == null ? null : is.timing().gflops();
            boolean baseline = requireNonNull(is == null ? was : is).settings().isBaseline();
            return new Row(label, before, after, null, null, verdict, reason, null, baseline);
        }

        boolean isRegression(boolean failOnMissing) {
            return verdict == Verdict.NOT_VERIFIED
                    || verdict == Verdict.FAILED
                    || (verdict == Verdict.SLOWER && !baseline)
                    || ((verdict == Verdict.MISSING || verdict == Verdict.OTHER_MATRIX) && failOnMissing);
        }
    }

    public static Comparison of(Document before, Document after, double maxSlowdown, boolean failOnMissing) {
        Set<String> warnings = new LinkedHashSet<>();
        before.machine()
                .differencesFrom(after.machine())
                .forEach(difference -> warnings.add("the machines differ in " + difference));
        Function<Result, String> oldLabels = MatrixInfo.labels(before.results());
        Function<Result, String> newLabels = MatrixInfo.labels(after.results());
        List<Row> rows = new ArrayList<>();
        for (Pairing.Pair pair : Pairing.of(before, after)) {
            Result named = requireNonNull(pair.after() == null ? pair.before() : pair.after());
            String label = ((pair.after() == null ? oldLabels : newLabels).apply(named) + " "
                            + named.settings().label())
                    .strip();
            if (pair.before() != null
                    && pair.after() != null
                    && pair.before().isOk()
                    && pair.after().isOk()) {
                rows.add(measured(label, pair.before(), pair.after(), maxSlowdown, warnings));
            } else {
                unmeasured(label, pair.before(), pair.after()).ifPresent(rows::add);
            }
        }
        rows.stream()
                .filter(row -> row.verdict() == Verdict.MISSING)
                .forEach(row -> warnings.add("missing from the new file: " + row.configuration()));
        int regressions = (int)
                rows.stream().filter(row -> row.isRegression(failOnMissing)).count();
        return new Comparison(maxSlowdown, regressions, rows, List.copyOf(warnings));
    }

    private static Row measured(String label, Result was, Result is, double maxSlowdown, Set<String> warnings) {
        if (!Objects.equals(was.matrix().fingerprint(), is.matrix().fingerprint())) {
            warnings.add("the matrix " + is.matrix().name()
                    + " is not the same in both files, so its speeds are not compared");
            return Row.unjudged(label, was, is, Verdict.OTHER_MATRIX, "its entries differ");
        }
        boolean pluginChanged = !Objects.equals(
                was.settings().get(Options.PLUGIN_DIGEST), is.settings().get(Options.PLUGIN_DIGEST));
        if (pluginChanged && is.settings().get(Options.PLUGIN) != null) {
            warnings.add("the plug-in " + is.settings().get(Options.PLUGIN) + " has changed between the files");
        }
        if (!Objects.equals(was.settings().get(Options.DEVICE), is.settings().get(Options.DEVICE))) {
            warnings.add("the devices differ: " + was.settings().get(Options.DEVICE) + " against "
                    + is.settings().get(Options.DEVICE));
        }
        String oldBuild = was.outcome().codePath();
        String newBuild = is.outcome().codePath();
        if (!Objects.equals(oldBuild, newBuild)) {
            warnings.add("the builds differ: " + oldBuild + " against " + newBuild);
        }
        if (was.sharedItsCores() || is.sharedItsCores()) {
            warnings.add(
                    "there is no verdict on records whose threads had to share their cores; measure them again on a quiet machine");
            return Row.unjudged(
                    label,
                    was,
                    is,
                    Verdict.SHARED_CORES,
                    "other work took its cores in the " + (is.sharedItsCores() ? "new" : "old") + " run");
        }
        Change change = Change.of(was, is);
        boolean baseline = is.settings().isBaseline();
        Verdict verdict = 1 / change.ratio() > 1 + maxSlowdown
                ? (change.isBeyondNoise() ? Verdict.SLOWER : Verdict.WITHIN_NOISE)
                : change.ratio() > 1 + maxSlowdown
                        ? (change.isBeyondNoise() ? Verdict.FASTER : Verdict.FASTER_WITHIN_NOISE)
                        : Verdict.SAME;
        if (baseline && verdict == Verdict.SLOWER) {
            warnings.add("a baseline is much slower too, so the machine was, or code that all kernels share");
        } else if (!baseline && !change.isPrecise() && 1 + maxSlowdown < Change.ASSUMED_SPREAD) {
            warnings.add(Text.format(
                    "these files cannot support a verdict on changes below %.1fx, since they do not show how much runs differ; measure both with --forks 5 and a --baseline",
                    Change.ASSUMED_SPREAD));
        }
        String reason = was.settings().identity().equals(is.settings().identity())
                ? (pluginChanged ? "the plug-in has changed" : null)
                : "the old winner was " + was.settings().label();
        double before = was.measuredGflops();
        double after = is.measuredGflops();
        Double judged = Json.known(change.ratio());

        return new Row(
                label, before, after, Json.known(after / before), judged, verdict, reason, change.against(), baseline);
    }

    private static Optional<Row> unmeasured(String label, @Nullable Result was, @Nullable Result is) {
        Verdict verdict = is == null || is.outcome().status() == Outcome.Status.SKIPPED
                ? Verdict.MISSING
                : is.isOk() ? Verdict.NEW : is.isWrong() ? Verdict.NOT_VERIFIED : Verdict.FAILED;
        return Optional.of(Row.unjudged(
                        label,
                        was,
                        is,
                        verdict,
                        is == null ? null : is.outcome().reason()))
                .filter(row -> verdict != Verdict.MISSING || row.oldGflops() != null);
    }

    /** Whether nothing failed, and no kernel of ours has a figure in both files, so that the check could not have failed. */
    public boolean isVoid() {
        return regressions == 0
                && comparisons.stream()
                        .allMatch(row -> row.baseline() || row.oldGflops() == null || row.newGflops() == null);
    }

    private TextTable table() {
        TextTable table =
                new TextTable("configuration", "old GF/s", "new GF/s", "new/old", "relative to", "verdict", "reason");
        comparisons.forEach(row -> table.add(
                row.configuration(),
                Text.figure("%.2f", row.oldGflops()),
                Text.figure("%.2f", row.newGflops()),
                Text.figure("%.3f", row.judgedRatio()),
                Objects.requireNonNullElse(row.against(), "-"),
                row.baseline() && row.ratio() != null ? "baseline" : row.verdict().label,
                Objects.requireNonNullElse(row.reason(), "")));
        return table;
    }

    private String summary() {
        return Text.format(
                "%d %s: slower beyond %.3g%% and the noise, wrong, or failed.",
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
