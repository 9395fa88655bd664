package spmvm.results.records;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How {@code tune} found its winner.
 *
 * @param command the {@code bench} command that repeats the winner
 * @param paysOffAfterProducts when all that it takes to set the winner up is earned back, against {@code crs}; null if never
 * @param undecided why the winner may not be the fastest; null if the race was decided
 *
 * @param pruned how many candidates the model ruled out
 * @param unraced how many were not raced
 * @param untried those that the search would have raced next, had the budget lasted
 * @param overBetterNumbering the winner's speed over the fastest baseline, in whichever of the numberings that were open suits that best
 */
public record Tuning(
        String command,
        @Nullable Long paysOffAfterProducts,
        double seconds,
        int pruned,
        int unraced,
        List<Comparison> race,
        List<String> untried,
        @Nullable String undecided,
        @Nullable Speedup overBetterNumbering) {
    /** A challenger's speed over that of the leader at the time, or why it could not run. Only earlier versions raced on a sample of the rows. */
    public record Comparison(
            String challenger,
            String leader,
            double seconds,
            @Nullable Double ratio,
            @Nullable String reason,
            boolean onSample) {}
}
