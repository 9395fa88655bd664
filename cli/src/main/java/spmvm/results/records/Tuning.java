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
 */
public record Tuning(
        String command,
        @Nullable Long paysOffAfterProducts,
        double seconds,
        int pruned,
        int unraced,
        List<Comparison> race,
        List<String> untried,
        @Nullable String undecided) {
    /** A challenger's speed over that of the leader at the time, or why it could not run, on the matrix or on a sample of its rows. */
    public record Comparison(
            String challenger,
            String leader,
            double seconds,
            @Nullable Double ratio,
            @Nullable String reason,
            boolean onSample) {}
}
