package spmvm.cpu;

import spmvm.matrix.Precision;
import spmvm.matrix.SellMatrix;

/**
 * The constants that a copy of a loop class is compiled for.
 *
 * @param bits the vector width, or 0 for scalar code
 * @param height the rows that the loop handles together: for SELL, its C
 */
record LoopShape(int bits, int height) {
    static final int MAX_ACCUMULATORS = 4;

    int lanes(Precision precision) {
        return Math.max(1, bits / Byte.SIZE / precision.bytes());
    }

    /** How many vectors of rows a SELL loop sums at once. */
    int accumulators(Precision precision) {
        return Math.clamp(Math.min(height, SellMatrix.STRIP_HEIGHT) / lanes(precision), 1, MAX_ACCUMULATORS);
    }
}
