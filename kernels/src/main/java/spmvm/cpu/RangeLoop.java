package spmvm.cpu;

/** A format's inner loops, bound to a matrix and its vectors. */
interface RangeLoop {
    /** Adds the product of units {@code [from, to)} to y. */
    void multiply(int from, int to);

    /** Ends a product, on one thread, once all units are done. */
    default void finish() {}
}
