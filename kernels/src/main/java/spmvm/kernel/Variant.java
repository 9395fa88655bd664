package spmvm.kernel;

import java.util.Locale;

/** Which of a back end's kernels for a format runs. */
public enum Variant {
    /** The back end's own choice. */
    AUTO,
    /** CPU: no Vector API. */
    SCALAR,
    /** CPU: vectors of at most 128 bits. */
    VECTOR128,
    /** CPU: vectors of at most 256 bits. */
    VECTOR256,
    /** CPU: vectors of at most 512 bits. */
    VECTOR512,
    /** OpenCL SELL: work-items take rows, as suits a GPU. */
    ROW,
    /** OpenCL SELL: work-items take chunks and use vector types, as suits a CPU or a Xeon Phi. */
    CHUNK,
    /** CPU: vectors that are filled from x by the gather instruction. */
    GATHER,
    /** CPU: vectors that are filled from x by one load for each lane. */
    LOADS,
    /** OpenCL SELL: as {@link #ROW}, but work-groups share the wide chunks. */
    SPLIT,
    /** CPU SELL in double precision: a loop that is written by hand, and not generated. */
    PLAIN;

    /** Whether it names a kernel of the OpenCL back end. */
    public boolean isForOpenCl() {
        return this == ROW || this == CHUNK || this == SPLIT;
    }

    /** Whether it asks for a width of vectors. The others leave that to the kernel. */
    public boolean namesWidth() {
        return this == VECTOR128 || this == VECTOR256 || this == VECTOR512;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
