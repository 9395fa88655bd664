package spmvm.input.market;

import java.util.Locale;

/**
 * A file's banner and size line. A vector counts as one column.
 *
 * @param entries the number of entry lines that must follow
 * @param lines the number of lines up to and including the size line
 * @param hasVectors whether a right-hand side or a solution follows the entries, as the Lis library writes them
 */
record Header(
        boolean vector,
        boolean coordinate,
        Field field,
        Mirroring symmetry,
        int rows,
        int cols,
        long entries,
        long lines,
        boolean hasVectors,
        boolean keepsImaginary) {
    enum Field {
        REAL,
        DOUBLE,
        FLOAT,
        INTEGER,
        UNSIGNED_INTEGER,
        COMPLEX,
        PATTERN;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }

        int numbers() {
            return switch (this) {
                case PATTERN -> 0;
                case COMPLEX -> 2;
                case REAL, DOUBLE, FLOAT, INTEGER, UNSIGNED_INTEGER -> 1;
            };
        }
    }

    /** The same file, to be read with its imaginary parts if it has any and they are wanted. */
    Header wanting(boolean imaginary) {
        return new Header(
                vector,
                coordinate,
                field,
                symmetry,
                rows,
                cols,
                entries,
                lines,
                hasVectors,
                imaginary && field == Field.COMPLEX);
    }

    boolean mirrored() {
        return symmetry != Mirroring.GENERAL;
    }

    boolean skew() {
        return symmetry == Mirroring.SKEW_SYMMETRIC;
    }

    /** The number of indices on an entry line. */
    int indices() {
        return coordinate ? (vector ? 1 : 2) : 0;
    }
}
