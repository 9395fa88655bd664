package spmvm.input.market;

import java.util.Locale;

/** How the entries that a file leaves out follow from those that it has. */
public enum Mirroring {
    GENERAL,
    SYMMETRIC,
    SKEW_SYMMETRIC,
    HERMITIAN;

    /** What the real or the imaginary part of an entry is multiplied by in its mirror image. */
    double sign(boolean imaginary) {
        return this == SKEW_SYMMETRIC || (this == HERMITIAN && imaginary) ? -1 : 1;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
