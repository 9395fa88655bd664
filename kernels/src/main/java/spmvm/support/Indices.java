package spmvm.support;

import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Checks of index arrays that their owner has handed out, and that kernels will trust. */
public final class Indices {
    private Indices() {}

    public static IllegalStateException changed(String fault) {
        return new IllegalStateException("the matrix's arrays were changed after it was made: " + fault);
    }

    public static void requireBelow(int[] indices, long limit, String what) {
        Parallel.forRanges(indices.length, (from, to) -> {
            for (int i = from; i < to; i++) {
                if (indices[i] < 0 || indices[i] >= limit) {
                    throw changed(what + " " + indices[i] + " is out of range");
                }
            }
        });
    }

    /** The starts of parts that fill an array, each of which has a length that passes the test for its number. */
    public static void requireStarts(int[] starts, int total, IntPredicate hasSoundLength, String what) {
        if (starts[0] != 0
                || starts[starts.length - 1] != total
                || !IntStream.range(0, starts.length - 1)
                        .parallel()
                        .allMatch(part -> starts[part] <= starts[part + 1] && hasSoundLength.test(part))) {
            throw changed("the " + what + " do not fit the entries");
        }
    }
}
