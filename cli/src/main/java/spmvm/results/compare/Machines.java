package spmvm.results.compare;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import spmvm.machine.io.Json;
import spmvm.machine.io.Text;
import spmvm.results.records.Document;
import spmvm.timing.Estimate;

/**
 * Two kinds of machine, by the plain speeds of what ran on both.
 *
 * @param geometricMean of the new GF/s over the old; null if they have nothing in common
 * @param compared the number of configurations in that mean
 */
public record Machines(
        @JsonProperty("old") String before,
        @JsonProperty("new") String after,
        @Nullable Double geometricMean,
        int compared) {
    /** Baselines, and records that had to share their cores, count only if there are no others. */
    static Machines of(Document before, Document after, List<Comparison.Row> rows) {
        ToIntFunction<Comparison.Row> flaws =
                row -> (row.baseline() ? 2 : 0) + (row.verdict() == Comparison.Verdict.SHARED_CORES ? 1 : 0);
        List<Comparison.Row> rated =
                rows.stream().filter(row -> row.ratio() != null).toList();
        int fewest = rated.stream().mapToInt(flaws).min().orElse(0);
        double[] ratios = rated.stream()
                .filter(row -> flaws.applyAsInt(row) == fewest)
                .mapToDouble(row -> requireNonNull(row.ratio()))
                .toArray();
        return new Machines(
                before.machine().hardware(),
                after.machine().hardware(),
                Json.known(Estimate.geometricMean(Arrays.stream(ratios))),
                ratios.length);
    }

    public String describe() {
        return geometricMean == null
                ? after + " and " + before + " have no measured configuration in common."
                : Text.format(
                        "%s is %.2f times as fast as %s, in the geometric mean of %d plain %s.",
                        after, geometricMean, before, compared, compared == 1 ? "speed" : "speeds");
    }
}
