package spmvm.kernel;

import java.util.Locale;

/** Why a figure is lower than, or means something other than, what was asked for. Programs go by its kind. */
public record Warning(Kind kind, String text) {
    /** What a warning is about. */
    public enum Kind {
        /** Something in the matrix's or x's file was changed or left out. */
        INPUT,
        /** The values slow the arithmetic down, or are beyond what it can hold or check. */
        VALUES,
        /** Slower code ran than was asked for. */
        SLOW_CODE,
        /** A parameter was changed to one that can run. */
        ADJUSTED,
        /** Threads are not pinned, or memory lies on other NUMA nodes than they do. */
        PLACEMENT,
        /** The samples scatter widely. */
        NOISY,
        /** The clock or the figure is not to be believed. */
        CLOCK,
        /** The model's figures are uncertain. */
        MODEL,
        /** A baseline did not run, or not at its best. */
        BASELINE,
        /** From a file that gives no kind, or one that this version does not know. */
        OTHER,
        /** Other work took the threads' cores for a part of the time. */
        SHARED;

        /** A warning of this kind. */
        public Warning of(String text) {
            return new Warning(this, text);
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }
}
