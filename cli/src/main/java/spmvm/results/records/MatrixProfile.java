package spmvm.results.records;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a matrix looks like, for pictures.
 *
 * @param pattern rows of cells, each a digit: 0 for no entries, and 1 to 9 for their number on a logarithmic scale
 */
public record MatrixProfile(
        String name,
        @Nullable String fingerprint,
        int bandwidth,
        int shortestRow,
        int longestRow,
        List<Bin> rowLengths,
        List<String> pattern) {

    /** The number of rows with {@code from} to {@code to} entries. */
    public record Bin(int from, int to, int rows) {}
}
