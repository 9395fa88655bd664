package spmvm.matrix;

/**
 * A matrix in some storage format. Its work comes in <em>units</em>, which different threads may multiply at once.
 *
 * <p>Formats hand out their arrays without copying. Nobody may write to the indices in them.
 */
public interface SparseMatrix {
    /** The number of rows. */
    int rows();

    /** The number of columns. */
    int cols();

    /** The number of entries, explicit zeros included and padding not. */
    int nnz();

    /** The number of entries with padding. */
    long storedEntries();

    /** The chunk occupancy: the share of stored entries that are not padding. */
    default double beta() {
        return storedEntries() == 0 ? 1 : (double) nnz() / storedEntries();
    }

    /** The matrix bytes that the code balance counts. As in the paper, these are values and column indices. */
    default long streamedBytes(Precision precision) {
        return storedEntries() * (precision.bytes() + Integer.BYTES);
    }

    /** The bytes that the format saves because values are alike, or exact in a narrower type. */
    default long unstoredValueBytes(Precision precision) {
        return 0;
    }

    /** The bytes of all the format's arrays, permutations aside. */
    long storedBytes(Precision precision);

    /** The order of the stored rows, and so of a kernel's y. */
    default Permutation rowOrder() {
        return Permutation.identity(rows());
    }

    /** The order of the stored columns, and so of a kernel's x. */
    default Permutation columnOrder() {
        return Permutation.identity(cols());
    }

    /** Throws {@link IllegalStateException} if an index has been changed so that a kernel would leave its arrays. */
    default void requireIntact() {}

    /** The number of units of work. */
    int units();

    /** The work in the units before this one, about one for each stored entry and each row. Never decreases. */
    long workBefore(int unit);

    /** Tells which memory the product of units {@code [from, to)} touches, in order. */
    void replay(int from, int to, MemoryAccesses accesses);
}
