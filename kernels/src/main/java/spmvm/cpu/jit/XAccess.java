package spmvm.cpu.jit;

import java.util.Locale;

/** How a vector is filled from scattered elements of x. */
public enum XAccess {
    /** By the processor's gather instruction. The Vector API gathers only from Java arrays, so x is on the heap. */
    GATHER,

    /** By one load for each lane. x is native memory, which needs no bounds checks. */
    LOADS;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
