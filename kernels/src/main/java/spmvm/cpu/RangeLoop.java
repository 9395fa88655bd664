package spmvm.cpu;

import java.util.List;

/** A format's inner loops, bound to a matrix and its vectors. */
interface RangeLoop {
    /** Adds the product of units {@code [from, to)} to y, on the team's thread number {@code member}. */
    void multiply(int member, int from, int to);

    /** Ends a product, on one thread, once all units are done. */
    default void finish() {}

    /** Called when x has changed. */
    default void inspectX() {}

    default List<String> warnings() {
        return List.of();
    }
}
