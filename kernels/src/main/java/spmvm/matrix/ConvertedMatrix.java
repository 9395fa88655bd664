package spmvm.matrix;

/** What every format keeps of the CRS matrix that it was made from: its size, and the order of its rows and columns. */
public abstract class ConvertedMatrix implements SparseMatrix {
    private final int nnz;
    private final Permutation rowOrder;
    private final Permutation columnOrder;

    /** For a format that keeps the order. It checks the source's indices. */
    protected ConvertedMatrix(CrsMatrix source) {
        source.requireIntact();
        this(source, source.rowOrder(), source.columnOrder());
    }

    /** For a format that reorders. The caller checks the indices. */
    protected ConvertedMatrix(CrsMatrix source, Permutation rowOrder, Permutation columnOrder) {
        nnz = source.nnz();
        this.rowOrder = rowOrder;
        this.columnOrder = columnOrder;
    }

    @Override
    public final int rows() {
        return rowOrder.size();
    }

    @Override
    public final int cols() {
        return columnOrder.size();
    }

    @Override
    public final int nnz() {
        return nnz;
    }

    @Override
    public final Permutation rowOrder() {
        return rowOrder;
    }

    @Override
    public final Permutation columnOrder() {
        return columnOrder;
    }
}
