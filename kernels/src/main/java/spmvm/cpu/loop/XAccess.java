package spmvm.cpu.loop;

import java.util.Locale;

/** How a vector is filled from scattered elements of x. */
public enum XAccess {
    /** By the processor's gather instruction. */
    GATHER,

    /** By one load for each lane. */
    LOADS;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
