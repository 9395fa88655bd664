package spmvm.matrix;

import java.util.Locale;

/** Which sides of a matrix follow the sorting of its rows. */
public enum Permute {
    /** Rows and columns, so that a solver can feed y back as x. A matrix that is not square keeps its columns. */
    BOTH,
    /** Rows alone. */
    ROWS;

    /** The column order that goes with a row order. */
    public Permutation columnOrder(SparseMatrix matrix, Permutation rowOrder) {
        return this == BOTH && matrix.rows() == matrix.cols() ? rowOrder : Permutation.identity(matrix.cols());
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
