package spmvm.results.report;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.format.Format;
import spmvm.input.option.Options;
import spmvm.input.option.Settings;
import spmvm.machine.io.Text;
import spmvm.matrix.SellMatrix;
import spmvm.results.records.Alpha;
import spmvm.results.records.MatrixProfile;
import spmvm.results.records.NamedRun;
import spmvm.results.records.Result;
import spmvm.results.records.Roofline;
import spmvm.results.records.Speedup;
import spmvm.support.Lists;

/**
 * What limits a matrix's fastest configuration, and what to try: rules over its record's figures. The report and the
 * terminal show the same.
 *
 * @param fastest which configuration that is, and how sure
 * @param cause its share of the roofline, and what limits it
 * @param command the one to try next, if there is any
 */
public record Diagnosis(
        String fingerprint,
        String matrix,
        Limit limit,
        String fastest,
        String cause,
        String advice,
        @Nullable String command) {
    private static final int MOST_TIES_NAMED = 2;

    @JsonProperty
    String text() {
        return (fastest + " " + cause + " " + advice).strip();
    }

    public enum Limit {
        IMBALANCE,
        PADDING,
        X_ACCESS,
        BANDWIDTH,
        CORES,
        UNKNOWN;

        private Finding found(List<Optional<Advice.Step>> advice, String pattern, Object... figures) {
            return new Finding(this, Text.format(pattern, figures), advice);
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    private static final double LOW_BETA = 0.8;
    private static final double NEAR_THE_BOUND = 0.7;

    /** α matters once its excess over the ideal lowers the bound to this share. */
    private static final double ALPHA_MATTERS = 0.85;

    private static final double X_SHARE_MATTERS = 0.25;
    private static final double UNEVEN_WORK = 1.2;

    private record Finding(Limit limit, String text, List<Optional<Advice.Step>> advice) {}

    /** One for each matrix. Of several kinds of work it judges the plainest, since their speeds cannot be compared. */
    public static List<Diagnosis> of(List<NamedRun> runs) {
        List<Result> measured = NamedRun.results(runs).stream()
                .filter(result -> result.isOk() && !result.settings().isBaseline())
                .toList();
        Set<String> tunedMatrices = runs.stream()
                .map(NamedRun::document)
                .filter(run -> run.tuning() != null)
                .flatMap(run -> run.results().stream())
                .map(result -> String.valueOf(result.matrix().fingerprint()))
                .collect(Collectors.toSet());
        Map<String, MatrixProfile> profiles = new HashMap<>();
        runs.forEach(run ->
                run.document().matrices().forEach(profile -> profiles.putIfAbsent(profile.fingerprint(), profile)));
        List<Diagnosis> all = new ArrayList<>();
        Lists.groupedBy(measured, result -> String.valueOf(result.matrix().fingerprint()))
                .forEach((matrix, results) -> {
                    Map<Settings, List<Result>> byWork =
                            Lists.groupedBy(results, result -> result.settings().work());
                    Settings plainest = Collections.min(
                            byWork.keySet(),
                            Comparator.comparingInt(work -> work.values().size()));
                    Result best = Scores.of(requireNonNull(byWork.get(plainest)))
                            .leaders()
                            .getFirst();
                    all.add(of(new Advice(best, results, tunedMatrices.contains(matrix)), profiles.get(matrix)));
                });
        return all;
    }

    static Diagnosis of(Advice advice, @Nullable MatrixProfile profile) {
        Result best = advice.best();
        Finding finding = imbalance(advice, profile)
                .or(() -> padding(advice))
                .or(() -> accessToX(advice))
                .orElseGet(() -> memory(advice));
        List<Advice.Step> steps =
                finding.advice().stream().flatMap(Optional::stream).toList();
        String sentence = steps.isEmpty()
                ? ""
                : steps.stream().map(Advice.Step::words).collect(Collectors.joining(", or ", "Try ", "."));
        String command = Stream.concat(steps.stream(), advice.tuning().stream())
                .flatMap(step -> step.command().stream())
                .findFirst()
                .orElse(null);
        Double fraction = best.roofline().fraction();
        String share =
                fraction == null ? "" : Text.format("It reaches %.0f%% of its modelled roofline. ", 100 * fraction);
        return new Diagnosis(
                String.valueOf(best.matrix().fingerprint()),
                best.matrix().name(),
                finding.limit(),
                fastest(advice),
                share + finding.text(),
                sentence,
                command);
    }

    private static String fastest(Advice advice) {
        Result best = advice.best();
        Speedup speedup = best.speedup();
        String ratio = speedup == null ? "" : Text.format(" (%.2f× %s)", speedup.value(), speedup.over());
        String opening = Text.format(
                "Fastest: %s, at %s GF/s%s.",
                best.settings().label(), Text.figure("%.2f", best.timing().gflops()), ratio);
        List<Result> rivals = advice.others().stream()
                .filter(other -> other.settings().work().equals(best.settings().work()))
                .toList();
        Optional<String> doubt =
                rivals.isEmpty() ? Optional.empty() : Scores.of(rivals).doubt();
        if (doubt.isPresent()) {
            return "No configuration can be called the fastest, since " + doubt.get()
                    + ". Stop other work, or raise --min-time. What follows is of "
                    + best.settings().label() + ".";
        }
        List<String> ties = rivals.size() < 2
                ? List.of()
                : Scores.of(rivals).leaders().stream()
                        .filter(other -> !other.equals(best))
                        .map(other -> other.settings().label())
                        .toList();
        String named = String.join(" or ", ties.stream().limit(MOST_TIES_NAMED).toList())
                + (ties.size() > MOST_TIES_NAMED ? " or " + (ties.size() - MOST_TIES_NAMED) + " more" : "");
        String lead = !ties.isEmpty()
                ? " The timings cannot tell it from " + named + "."
                : rivals.size() > 1
                        ? " Its lead is beyond the 95% intervals."
                        : advice.tuned() ? "" : " No other configuration was measured.";
        String behind = speedup != null && speedup.ci95().getLast() < 1
                ? " The baseline " + speedup.over() + " is faster still."
                : "";

        return opening
                + (behind.isEmpty() || rivals.size() > 1 ? lead : "")
                + behind
                + (best.isNoisy() ? " That record is noisy, so another may be as fast." : "");
    }

    private static Optional<Finding> imbalance(Advice advice, @Nullable MatrixProfile profile) {
        Result best = advice.best();
        Double ranks = best.exchange().imbalance();
        if (ranks != null && best.exchange().shares() == null && ranks > UNEVEN_WORK) {
            String text = "Imbalance limits it: one rank has %.1f times the mean number of entries.";

            return Optional.of(Limit.IMBALANCE.found(List.of(Advice.Step.of("fewer ranks")), text, ranks));
        }
        int threads = Objects.requireNonNullElse(best.settings().get(Options.THREADS), 1);
        if (profile == null
                || threads == 1
                || advice.format()
                        .filter(format -> format.has(Format.Trait.SPLITS_ROWS))
                        .isPresent()) {
            return Optional.empty();
        }
        double strip = (double) profile.longestRow()
                * Math.min(
                        SellMatrix.STRIP_HEIGHT,
                        Objects.requireNonNullElse(best.settings().get(Options.C), 1));
        double share = strip
                * Objects.requireNonNullElse(best.storage().beta(), 1.0)
                / Objects.requireNonNullElse(best.matrix().nnz(), 1L);
        String text = "Imbalance limits it: its longest row, of %,d entries, leaves %.0f%% of the work to one thread.";
        Finding finding =
                Limit.IMBALANCE.found(List.of(advice.packing()), text, profile.longestRow(), 100 * Math.min(1, share));
        return share * threads > UNEVEN_WORK ? Optional.of(finding) : Optional.empty();
    }

    /** OpenCL's row kernels never load padding, which shows in a working set smaller than the format. */
    private static Optional<Finding> padding(Advice advice) {
        Result best = advice.best();
        boolean loadsPadding = Objects.requireNonNullElse(best.roofline().workingSetBytes(), Long.MAX_VALUE)
                >= LOW_BETA * Objects.requireNonNullElse(best.storage().storedBytes(), 0L);
        List<Optional<Advice.Step>> cures =
                List.of(advice.towards(Options.SIGMA, 1), advice.towards(Options.C, -1), advice.packing());
        String text = "Padding limits it: β is %.2f, so %.0f%% of what is stored is zeros.";
        return Optional.ofNullable(best.storage().beta())
                .filter(beta -> beta < LOW_BETA && loadsPadding)
                .map(beta -> Limit.PADDING.found(cures, text, beta, 100 * (1 - beta)));
    }

    /** What was timed counts before what was modelled. */
    private static Optional<Finding> accessToX(Advice advice) {
        Result best = advice.best();
        List<Optional<Advice.Step>> cures =
                List.of(advice.towards(Options.SIGMA, -1), advice.reordering(), advice.tuning());
        if (best.xShare() != null) {
            String text = "Access to x limits it: with all its columns in cache it was timed to need %.0f%% less.";

            return Optional.of(best.xShare())
                    .filter(share -> share >= X_SHARE_MATTERS)
                    .map(share -> Limit.X_ACCESS.found(cures, text, 100 * share));
        }
        Double atAlpha = best.roofline().gflopsAtAlpha();
        Double ideal = best.roofline().gflops();
        if (atAlpha == null || ideal == null || atAlpha > ALPHA_MATTERS * ideal) {
            return Optional.empty();
        }
        String text = "Access to x limits it: α is %.2f (%s) against an ideal %.2f.";
        Alpha alpha = best.alpha();
        return Optional.of(
                new Finding(Limit.X_ACCESS, Text.format(text, alpha.value(), alpha.source(), alpha.ideal()), cures));
    }

    private static Finding memory(Advice advice) {
        Roofline roofline = advice.best().roofline();
        Double fraction = roofline.fraction();
        if (Boolean.TRUE.equals(roofline.inCache())) {
            String text = "It fits the cache, so the memory bound does not apply and the cores' loads set the pace.";

            return Limit.CORES.found(List.of(advice.tuning()), text);
        }
        if (fraction == null) {
            String text = "The bandwidth or the cache size is not known, so the model cannot say what limits it.";

            return Limit.UNKNOWN.found(List.of(Advice.Step.of("--bandwidth and --cache-size")), text);
        }
        if (fraction > 1) {
            String text =
                    "That is more than the model's memory could feed, so a cache holds part of it, or the bandwidth is higher.";
            Optional<Advice.Step> cure = roofline.readGBs() == null
                    ? advice.trying("leaving out --bandwidth and --cache-size", Options.BANDWIDTH)
                    : advice.trying("--refresh", Options.REFRESH, true);

            return Limit.CORES.found(List.of(cure), text);
        }
        // A product mostly reads, so a CPU cannot be expected to reach a copy bandwidth that is higher than the read
        // one.
        boolean byReads =
                roofline.readFraction() != null && advice.best().settings().get(Options.THREADS) != null;
        double reached = byReads ? requireNonNull(roofline.readFraction()) : fraction;
        String bound = byReads ? "the read bandwidth" : "its bound";
        if (reached >= NEAR_THE_BOUND) {
            String text =
                    "Memory bandwidth limits it: by the model it reaches %.0f%% of %s, so only fewer bytes can help much.";
            return Limit.BANDWIDTH.found(
                    List.of(advice.packing(), advice.singlePrecision()), text, 100 * reached, bound);
        }
        String text = "The cores limit it: neither β nor α explains the gap, which points to the latency of loads.";
        return Limit.CORES.found(List.of(advice.tuning(), advice.probing()), text);
    }
}
