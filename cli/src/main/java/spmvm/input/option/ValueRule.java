package spmvm.input.option;

import java.util.Locale;

/** Whether a kernel must be able to take new values on the same pattern. */
public enum ValueRule {
    FIXED,
    CHANGING;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
