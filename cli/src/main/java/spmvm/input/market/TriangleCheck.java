package spmvm.input.market;

import java.util.Arrays;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Text;

/** Refuses a mirrored file that stores an entry on both sides of the diagonal: mirroring would double it. */
final class TriangleCheck {
    private TriangleCheck() {}

    static void require(EntryStore store, String name) {
        if (!store.header.mirrored() || side(store, false).findAny().isEmpty()) {
            return;
        }
        long[] upper = side(store, true).sorted().toArray();
        OptionalLong twice = upper.length == 0
                ? OptionalLong.empty()
                : side(store, false)
                        .filter(key -> Arrays.binarySearch(upper, key) >= 0)
                        .findFirst();
        if (twice.isPresent()) {
            int high = (int) (twice.getAsLong() >>> 32);
            int low = (int) twice.getAsLong();
            long lowerLine = lineOf(store, high, low);
            long upperLine = lineOf(store, low, high);
            String both = Text.format(
                    "both (%1$d,%2$d) and (%2$d,%1$d) are stored (see line %3$d)",
                    high + 1, low + 1, Math.min(lowerLine, upperLine));
            String rule = ", but a " + store.header.symmetry()
                    + " file holds one triangle; if it holds both triangles, its banner should say general";
            throw InputException.at(name, Math.max(lowerLine, upperLine), both + rule);
        }
    }

    /** The entries on one side of the diagonal, as keys that are equal for mirror images. */
    private static LongStream side(EntryStore store, boolean upper) {
        return store.segments.stream()
                .flatMapToLong(segment -> IntStream.range(0, segment.count)
                        .filter(i ->
                                upper ? segment.rows[i] < segment.columns[i] : segment.rows[i] > segment.columns[i])
                        .mapToLong(i -> ((long) Math.max(segment.rows[i], segment.columns[i]) << 32)
                                | Math.min(segment.rows[i], segment.columns[i])));
    }

    private static long lineOf(EntryStore store, int row, int column) {
        return store.segments.stream()
                .flatMapToLong(segment -> IntStream.range(0, segment.count)
                        .filter(i -> segment.rows[i] == row && segment.columns[i] == column)
                        .mapToLong(i -> Integer.toUnsignedLong(segment.lines[i])))
                .findFirst()
                .orElseThrow();
    }
}
