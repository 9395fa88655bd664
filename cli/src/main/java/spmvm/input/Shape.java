package spmvm.input;

import spmvm.machine.io.InputException;
import spmvm.machine.io.Text;
import spmvm.matrix.CrsMatrix;
import spmvm.support.Heap;

/** The size that a file declares, once it has been found possible. */
public record Shape(int rows, int cols, int entries) {
    /**
     * A size is taken for damage if it exceeds this, plus {@link #CREDIBLE_PER_ENTRY} for each entry. Nothing else in
     * these files would show it before gigabytes were allocated.
     */
    private static final long ALWAYS_CREDIBLE = 1 << 24;

    private static final long CREDIBLE_PER_ENTRY = 1000;

    public static boolean isCredible(long size, long entries) {
        return size <= Math.min(CrsMatrix.MAX_DIMENSION, ALWAYS_CREDIBLE + CREDIBLE_PER_ENTRY * entries);
    }

    public static Shape of(String name, long rows, long cols, long entries) {
        if (Math.min(rows, cols) < 0
                || Math.max(rows, cols) > CrsMatrix.MAX_DIMENSION
                || entries < 0
                || entries > Heap.MAX_ENTRIES) {
            throw new InputException(Text.format(
                    "%s: a size of %d x %d with %d entries is out of range: the limits are %,d and %,d",
                    name, rows, cols, entries, CrsMatrix.MAX_DIMENSION, Heap.MAX_ENTRIES));
        }
        if (!isCredible(Math.max(rows, cols), entries)) {
            throw new InputException(name + ": a size of " + rows + " x " + cols + " with only " + entries
                    + " entries looks like damage; if it is meant, write the matrix as Matrix Market");
        }
        return new Shape((int) rows, (int) cols, (int) entries);
    }
}
