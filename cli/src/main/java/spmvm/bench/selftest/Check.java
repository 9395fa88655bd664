package spmvm.bench.selftest;

import java.util.Locale;

/**
 * One finding of a self-test.
 *
 * @param area what was checked: a device, or an aspect of the machine
 */
public record Check(String area, String subject, Status status, String detail) {
    public enum Status {
        PASSED,
        /** A kernel's result is wrong. */
        WRONG,
        /** It works, but figures may suffer. */
        WARNING,
        /** This machine does not have it. */
        UNAVAILABLE,
        /** The time was up. */
        NOT_REACHED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }
}
