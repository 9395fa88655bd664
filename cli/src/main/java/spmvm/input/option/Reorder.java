package spmvm.input.option;

import java.util.Locale;

/** The values of {@code --reorder}. */
public enum Reorder {
    NONE,
    RCM;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
