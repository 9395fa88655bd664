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
import spmvm.input.option.Option;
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
 * @param machines null if both files are from the same hardware
 */
public record Comparison(
        double maxSlowdown,
        int regressions,
        List<Row> comparisons,
        List<String> warnings,
        @Nullable Machines machines) {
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
        boolean isOneMachine = before.isOnHardwareOf(after);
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
                rows.add(measured(label, pair, isOneMachine, maxSlowdown, warnings));
            } else {
                unmeasured(label, pair.before(), pair.after()).ifPresent(rows::add);
            }
        }
        rows.stream()
                .filter(row -> row.verdict() == Verdict.MISSING)
                .forEach(row -> warnings.add("missing from the new file: " + row.configuration()));
        int regressions = (int)
                rows.stream().filter(row -> row.isRegression(failOnMissing)).count();
        return new Comparison(
                maxSlowdown,
                regressions,
                rows,
                List.copyOf(warnings),
                isOneMachine ? null : Machines.of(before, after, rows));
    }

    private static Row measured(
            String label, Pairing.Pair pair, boolean isOneMachine, double maxSlowdown, Set<String> warnings) {
        Result was = requireNonNull(pair.before());
        Result is = requireNonNull(pair.after());
        if (pair.differsInSize()) {
            warnings.add("generated matrices of different sizes are compared by their generator");
        } else if (!Objects.equals(was.matrix().fingerprint(), is.matrix().fingerprint())) {
            warnings.add("the matrix " + is.matrix().name()
                    + " is not the same in both files, so its speeds are not compared");
            return Row.unjudged(label, was, is, Verdict.OTHER_MATRIX, "its entries differ");
        }
        warnOfOtherCode(was, is, isOneMachine, warnings);
        double before = was.measuredGflops();
        double after = is.measuredGflops();
        boolean baseline = is.settings().isBaseline();
        if (was.sharedItsCores() || is.sharedItsCores()) {
            warnings.add(
                    "there is no verdict on records whose threads had to share their cores; measure them again on a quiet machine");
            String reason = "other work took its cores in the " + (is.sharedItsCores() ? "new" : "old") + " run";
            return new Row(
                    label,
                    before,
                    after,
                    Json.known(after / before),
                    null,
                    Verdict.SHARED_CORES,
                    reason,
                    null,
                    baseline);
        }
        Change change = Change.of(was, is, isOneMachine);
        Verdict verdict = verdictOn(change, maxSlowdown);
        if (isOneMachine && baseline && verdict == Verdict.SLOWER) {
            warnings.add("a baseline is much slower too, so the machine was, or code that all kernels share");
        } else if (isOneMachine && !baseline && !change.isPrecise() && 1 + maxSlowdown < Change.ASSUMED_SPREAD) {
            warnings.add(Text.format(
                    "these files cannot support a verdict on changes below %.1fx, since they do not show how much runs differ; measure both with --forks 5 and a --baseline",
                    Change.ASSUMED_SPREAD));
        }
        return new Row(
                label,
                before,
                after,
                Json.known(after / before),
                Json.known(change.ratio()),
                verdict,
                differenceOf(was, is),
                change.against(),
                baseline);
    }

    private static Verdict verdictOn(Change change, double maxSlowdown) {
        if (1 / change.ratio() > 1 + maxSlowdown) {
            return change.isBeyondNoise() ? Verdict.SLOWER : Verdict.WITHIN_NOISE;
        }
        if (change.ratio() > 1 + maxSlowdown) {
            return change.isBeyondNoise() ? Verdict.FASTER : Verdict.FASTER_WITHIN_NOISE;
        }
        return Verdict.SAME;
    }

    private static boolean differIn(Option<?> option, Result was, Result is) {
        return !Objects.equals(was.settings().get(option), is.settings().get(option));
    }

    private static void warnOfOtherCode(Result was, Result is, boolean isOneMachine, Set<String> warnings) {
        if (differIn(Options.PLUGIN_DIGEST, was, is) && is.settings().has(Options.PLUGIN)) {
            warnings.add("the plug-in " + is.settings().get(Options.PLUGIN) + " has changed between the files");
        }
        if (differIn(Options.DEVICE, was, is) && (isOneMachine || is.threads() == null)) {
            warnings.add("the devices differ: " + was.settings().get(Options.DEVICE) + " against "
                    + is.settings().get(Options.DEVICE));
        }
        if (!Objects.equals(was.outcome().codePath(), is.outcome().codePath())) {
            warnings.add("the builds differ: " + was.outcome().codePath() + " against "
                    + is.outcome().codePath());
        }
    }

    /** What the old record had in place of the new one's matrix or configuration. */
    private static @Nullable String differenceOf(Result was, Result is) {
        if (!was.settings()
                .identity()
                .without(Options.THREADS)
                .equals(is.settings().identity().without(Options.THREADS))) {
            return "the old winner was " + was.settings().label();
        }
        List<String> others = new ArrayList<>();
        if (!was.matrix().name().equals(is.matrix().name())) {
            others.add(was.matrix().name());
        }
        if (differIn(Options.THREADS, was, is)) {
            others.add("threads=" + was.threads());
        }
        if (!others.isEmpty()) {
            return "against " + String.join(" ", others);
        }
        return differIn(Options.PLUGIN_DIGEST, was, is) ? "the plug-in has changed" : null;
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

    public TextTable table() {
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

    public String render(int width) {
        return table().withCaption(0, width, List.of("reason", "relative to")) + "\n\n" + Text.wrapped(summary(), width)
                + (machines == null ? "" : "\n" + Text.wrapped(machines.describe(), width));
    }

    public String renderMarkdown() {
        return table().toMarkdown() + "\n\n" + summary()
                + (machines == null ? "" : " " + TextTable.escapeMarkdown(Text.printable(machines.describe()))) + "\n"
                + warnings.stream()
                        .map(warning -> "\n- " + TextTable.escapeMarkdown(Text.printable(warning)))
                        .collect(Collectors.joining())
                + "\n";
    }
}
