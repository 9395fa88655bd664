package spmvm.matrix;

/** A matrix as a particular kernel reads it, for the traffic model. It overrides what differs from the stored one. */
public interface MatrixView extends SparseMatrix {
    /** The matrix as it is stored. */
    SparseMatrix whole();

    @Override
    default int rows() {
        return whole().rows();
    }

    @Override
    default int cols() {
        return whole().cols();
    }

    @Override
    default int nnz() {
        return whole().nnz();
    }

    @Override
    default long storedEntries() {
        return whole().storedEntries();
    }

    @Override
    default long storedBytes(Precision precision) {
        return whole().storedBytes(precision);
    }

    @Override
    default int units() {
        return whole().units();
    }

    @Override
    default long workBefore(int unit) {
        return whole().workBefore(unit);
    }

    @Override
    default void replay(int from, int to, MemoryAccesses accesses) {
        whole().replay(from, to, accesses);
    }
}
