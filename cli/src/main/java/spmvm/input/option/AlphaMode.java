package spmvm.input.option;

import java.util.Locale;

/** The values of {@code --alpha}. */
public enum AlphaMode {
    AUTO,
    COUNTERS,
    SAMPLED,
    SIMULATED,
    OFF;

    public boolean samples() {
        return this == AUTO || this == SAMPLED;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
