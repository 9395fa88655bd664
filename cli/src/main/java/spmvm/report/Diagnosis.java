package spmvm.report;

import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import spmvm.io.Text;
import spmvm.matrix.SellMatrix;
import spmvm.result.MatrixProfile;
import spmvm.result.Result;
import spmvm.result.Roofline;
import spmvm.result.Speedup;

/** What limits a matrix's fastest configuration, and what to try: rules over its record's figures. */
record Diagnosis(String fingerprint, Limit limit, String text) {
    enum Limit {
        IMBALANCE,
        PADDING,
        X_ACCESS,
        BANDWIDTH,
        CORES,
        UNKNOWN;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    private static final double LOW_BETA = 0.8;
    private static final double NEAR_THE_BOUND = 0.7;
    /** α matters once its excess over the ideal lowers the bound to this share. */
    private static final double ALPHA_MATTERS = 0.85;

    private static final double UNEVEN_RANKS = 1.2;

    static Diagnosis of(Result best, @Nullable MatrixProfile profile) {
        Speedup speedup = best.speedup();
        String opening = Text.format(
                "Fastest: %s, at %s GF/s%s. ",
                best.settings().label(),
                Text.figure("%.2f", best.timing().gflops()),
                speedup == null ? "" : Text.format(" (%.2f× %s)", speedup.value(), speedup.over()));
        Finding finding = imbalance(best, profile)
                .or(() -> padding(best))
                .or(() -> accessToX(best))
                .orElseGet(() -> memory(best));
        return new Diagnosis(String.valueOf(best.matrix().fingerprint()), finding.limit(), opening + finding.text());
    }

    private record Finding(Limit limit, String text) {}

    private static boolean isPacked(Result result) {
        return "sell-packed".equals(result.settings().format());
    }

    private static Optional<Finding> imbalance(Result best, @Nullable MatrixProfile profile) {
        Double ranks = best.exchange().imbalance();
        if (ranks != null && ranks > UNEVEN_RANKS) {
            return Optional.of(new Finding(
                    Limit.IMBALANCE,
                    Text.format(
                            "Imbalance limits it: one rank has %.1f times the mean number of entries. Try fewer ranks.",
                            ranks)));
        }
        int threads = Objects.requireNonNullElse(best.settings().threads(), 1);
        if (profile == null || threads == 1 || isPacked(best)) {
            return Optional.empty();
        }
        double strip = (double) profile.longestRow()
                * Math.min(
                        SellMatrix.STRIP_HEIGHT,
                        Objects.requireNonNullElse(best.settings().chunkHeight(), 1));
        double share = strip
                * Objects.requireNonNullElse(best.storage().beta(), 1.0)
                / Objects.requireNonNullElse(best.matrix().nnz(), 1L);
        return share * threads <= UNEVEN_RANKS
                ? Optional.empty()
                : Optional.of(new Finding(
                        Limit.IMBALANCE,
                        Text.format(
                                "Imbalance limits it: its longest row, of %,d entries, leaves %.0f%% of the work to one thread. Try --format sell-packed, which splits such rows.",
                                profile.longestRow(), 100 * share)));
    }

    private static Optional<Finding> padding(Result best) {
        return Optional.ofNullable(best.storage().beta())
                .filter(beta -> beta < LOW_BETA)
                .map(beta -> new Finding(
                        Limit.PADDING,
                        Text.format(
                                "Padding limits it: β is %.2f, so %.0f%% of what is stored is zeros. Try a larger --sigma or a smaller --C%s.",
                                beta, 100 * (1 - beta), isPacked(best) ? "" : ", or --format sell-packed")));
    }

    private static Optional<Finding> accessToX(Result best) {
        Double atAlpha = best.roofline().gflopsAtAlpha();
        Double ideal = best.roofline().gflops();
        if (atAlpha == null || ideal == null || atAlpha > ALPHA_MATTERS * ideal) {
            return Optional.empty();
        }
        return Optional.of(new Finding(
                Limit.X_ACCESS,
                Text.format(
                        "Access to x limits it: α is %s (%s) against an ideal %s. Try a smaller --sigma%s.",
                        Text.figure("%.2f", best.alpha().value()),
                        String.valueOf(best.alpha().source()),
                        Text.figure("%.2f", best.alpha().ideal()),
                        best.reordering() == null ? ", or --reorder rcm" : "")));
    }

    private static Finding memory(Result best) {
        Double fraction = best.roofline().fraction();
        if (Boolean.TRUE.equals(best.roofline().inCache())) {
            return new Finding(
                    Limit.CORES,
                    "It fits the cache, so the memory bound does not apply and the cores' loads set the pace. Try spmvm tune.");
        }
        if (fraction == null) {
            return new Finding(
                    Limit.UNKNOWN,
                    "The bandwidth or the cache size is not known, so the model cannot say what limits it. Try --bandwidth and --cache-size.");
        }
        // A product mostly reads, so it cannot be expected to reach a copy bandwidth that is higher than the read one.
        Roofline roofline = best.roofline();
        double ofRead = roofline.readGBs() == null || roofline.bandwidthGBs() == null
                ? fraction
                : fraction * Math.max(1, roofline.bandwidthGBs() / roofline.readGBs());
        if (fraction > 1) {
            return new Finding(
                    Limit.CORES,
                    "That is more than memory could feed, so the cache holds part of it, and is larger than the model was told. Try --refresh, or a larger --cache-size.");
        }
        if (ofRead >= NEAR_THE_BOUND) {
            return new Finding(
                    Limit.BANDWIDTH,
                    Text.format(
                            "Memory bandwidth limits it: by the model its traffic is %.0f%% of the read bandwidth, so only fewer bytes can help much. Try %s.",
                            100 * ofRead,
                            isPacked(best)
                                    ? "more memory channels, with more threads or --mpi"
                                    : "--format sell-packed or --precision single"));
        }
        return new Finding(
                Limit.CORES,
                Text.format(
                        "It reaches %.0f%% of its modelled bound, and neither β nor α explains the gap, which points to the latency of loads. Try spmvm tune, or more threads.",
                        100 * fraction));
    }
}
