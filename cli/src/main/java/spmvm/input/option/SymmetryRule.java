package spmvm.input.option;

import java.util.Locale;

/** The values of {@code --symmetry}. */
public enum SymmetryRule {
    ROUNDING,
    EXACT;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
