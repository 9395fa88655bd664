package spmvm.result;

import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.io.Text;
import spmvm.io.TextTable;
import spmvm.measure.Samples;

/** The closing table for people. */
public final class ResultTable {
    private static final int CONFIGURATION_COLUMNS = 7;

    private ResultTable() {}

    public static String render(List<Result> results) {
        TextTable table = new TextTable(
                "matrix",
                "backend",
                "format",
                "C",
                "sigma",
                "threads",
                "kernel",
                "GF/s",
                "95% interval",
                "beta",
                "alpha",
                "of bound",
                "speed-up",
                "note");
        for (Result result : results) {
            Settings settings = result.settings();
            List<Double> interval = result.timing().gflopsCi95();
            table.add(
                    result.matrix().name(),
                    text(settings.backend()),
                    text(settings.format()),
                    Text.figure("%d", settings.chunkHeight()),
                    Text.figure("%d", settings.sigma()),
                    (settings.ranks() == null ? "" : settings.ranks() + " x ") + Text.figure("%d", settings.threads()),
                    text(result.outcome().kernel()),
                    Text.figure("%.2f", result.timing().gflops()),
                    interval == null ? "-" : interval(interval),
                    Text.figure("%.3f", result.storage().beta()),
                    alpha(result.alpha()),
                    bound(result.roofline()),
                    speedup(result.speedup()),
                    note(result));
        }
        return table.withCaption(CONFIGURATION_COLUMNS);
    }

    private static String text(@Nullable String value) {
        return Objects.requireNonNullElse(value, "-");
    }

    private static String interval(List<Double> ends) {
        return Text.format("%.2f-%.2f", ends.getFirst(), ends.getLast());
    }

    private static String alpha(Alpha alpha) {
        return alpha.value() == null
                ? "-"
                : Text.format("%.3f %s", alpha.value(), text(String.valueOf(alpha.source())));
    }

    private static String bound(Roofline roofline) {
        if (Boolean.TRUE.equals(roofline.inCache())) {
            return "in cache";
        }
        return roofline.fraction() == null ? "-" : Text.format("%.0f%%", 100 * roofline.fraction());
    }

    private static String speedup(@Nullable Speedup speedup) {
        return speedup == null
                ? "-"
                : Text.format("%.2fx (%s) over %s", speedup.value(), interval(speedup.ci95()), speedup.over());
    }

    private static String note(Result result) {
        return Stream.of(
                        result.isOk() ? "" : result.outcome().status().toString(),
                        "single".equals(result.settings().precision()) ? "single" : "",
                        result.reordering() == null ? "" : "rcm",
                        result.outcome().warnings().stream().anyMatch(Samples::isNoiseWarning) ? "noisy" : "")
                .filter(word -> !word.isEmpty())
                .collect(Collectors.joining(", "));
    }
}
