package spmvm.result;

import org.jspecify.annotations.Nullable;

/**
 * The communication of a run over MPI, for one product.
 *
 * @param bytesExchanged the values of x that all ranks together receive
 * @param maxRankBytes the most that one rank receives
 * @param waitSeconds the mean wait for them, on the rank that waits longest
 * @param imbalance the most entries on a rank over the mean; 1 is even
 * @param maxRankStoredBytes the matrix memory of the fullest rank
 */
public record Exchange(
        @Nullable Long bytesExchanged,
        @Nullable Long maxRankBytes,
        @Nullable Double waitSeconds,
        @Nullable Double imbalance,
        @Nullable Long maxRankStoredBytes) {
    public static final Exchange NONE = new Exchange(null, null, null, null, null);
}
