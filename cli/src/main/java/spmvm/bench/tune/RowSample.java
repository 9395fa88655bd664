package spmvm.bench.tune;

import java.util.Optional;
import java.util.stream.IntStream;
import spmvm.matrix.CrsMatrix;

/** Stretches of rows from all over a large matrix: few enough to convert quickly, and too many for the cache. */
final class RowSample {
    private static final int STRETCHES = 16;
    private static final long FEWEST_ENTRIES = 4_000_000;
    /** Enough to outgrow a core's own caches, and for a barrier not to matter. */
    private static final long FEWEST_ENTRIES_PER_THREAD = 500_000;

    /** An entry takes 8 to 12 bytes, so the sample fills the caches about twice. */
    private static final int CACHE_BYTES_PER_ENTRY = 5;

    /** Stretches begin at multiples of this, so that the rows of a mesh's node stay together. */
    private static final int ROW_STEP = 420;

    private RowSample() {}

    /** Empty if the matrix is so small that a sample would save little. */
    static Optional<int[]> of(CrsMatrix matrix, long cacheBytes, int threads) {
        long entries = Math.max(
                cacheBytes / CACHE_BYTES_PER_ENTRY, Math.max(FEWEST_ENTRIES, threads * FEWEST_ENTRIES_PER_THREAD));
        if (matrix.nnz() < 3 * entries || matrix.rows() < STRETCHES * ROW_STEP * 3) {
            return Optional.empty();
        }
        int length = Math.ceilDiv((int) (entries * matrix.rows() / matrix.nnz() / STRETCHES) + 1, ROW_STEP) * ROW_STEP;
        return Optional.of(IntStream.range(0, STRETCHES)
                .map(stretch -> (int) ((long) matrix.rows() * stretch / STRETCHES) / ROW_STEP * ROW_STEP)
                .flatMap(first -> IntStream.range(first, Math.min(matrix.rows(), first + length)))
                .toArray());
    }
}
