package spmvm.input.market;

import java.util.Locale;

/**
 * A file's banner and size line. A vector counts as one column.
 *
 * @param entries the number of entry lines that must follow
 * @param lines the number of lines up to and including the size line
 */
record Header(
        boolean vector,
        boolean coordinate,
        Field field,
        Symmetry symmetry,
        int rows,
        int cols,
        long entries,
        long lines) {
    enum Field {
        REAL,
        DOUBLE,
        INTEGER,
        COMPLEX,
        PATTERN;

        int numbers() {
            return switch (this) {
                case PATTERN -> 0;
                case COMPLEX -> 2;
                case REAL, DOUBLE, INTEGER -> 1;
            };
        }
    }

    enum Symmetry {
        GENERAL,
        SYMMETRIC,
        SKEW_SYMMETRIC,
        HERMITIAN;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    boolean mirrored() {
        return symmetry != Symmetry.GENERAL;
    }

    boolean skew() {
        return symmetry == Symmetry.SKEW_SYMMETRIC;
    }

    /** The number of indices on an entry line. */
    int indices() {
        return coordinate ? (vector ? 1 : 2) : 0;
    }
}
