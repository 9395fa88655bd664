package spmvm.results.records;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The communication of a run over MPI, for one product.
 *
 * @param bytesExchanged the values of x that all ranks together receive
 * @param maxRankBytes the most that one rank receives
 * @param waitSeconds the mean wait for them, on the rank that waits longest
 * @param imbalance the most entries on a rank over the mean; 1 is even
 * @param maxRankStoredBytes the matrix memory of the fullest rank
 * @param shares who had which, if the ranks differ and the rows were split by their speeds
 */
public record Exchange(
        @Nullable Long bytesExchanged,
        @Nullable Long maxRankBytes,
        @Nullable Double waitSeconds,
        @Nullable Double imbalance,
        @Nullable Long maxRankStoredBytes,
        @Nullable List<Share> shares) {

    /**
     * One rank's part.
     *
     * @param threads null on a device
     * @param gflops its speed by itself on an equal part, which decided its share
     */
    public record Share(
            int rank,
            String backend,
            String device,
            @Nullable Integer threads,
            int rows,
            long nnz,
            double gflops) {}

    public static final Exchange NONE = Blank.of(Exchange.class);
}
