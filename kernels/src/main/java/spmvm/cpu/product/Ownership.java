package spmvm.cpu.product;

import spmvm.support.Parallel;

/** Which elements of an array a range of a matrix's units reads or writes. */
@FunctionalInterface
public interface Ownership {
    /** Names them as half-open ranges, which may reach past the array's end. */
    void forRanges(int fromUnit, int toUnit, Parallel.RangeTask elements);
}
