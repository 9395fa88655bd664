package spmvm.kernel;

import spmvm.matrix.SparseMatrix;
import spmvm.support.UnavailableException;

/** Something that multiplies: the CPU, an OpenCL device, a vendor's library. Threads that share it take turns. */
public interface Backend extends AutoCloseable {
    /** The hardware that runs the products. */
    String device();

    /**
     * Readies a matrix for products.
     *
     * @throws spmvm.support.UnavailableException if this format and these options cannot run here
     */
    Kernel prepare(SparseMatrix matrix, KernelOptions options);

    /** The same in double precision, on all usable cores. */
    default Kernel prepare(SparseMatrix matrix) {
        return prepare(matrix, KernelOptions.defaults());
    }

    /**
     * The same kernel with its columns folded into a stretch of x that stays in the nearest cache. Its y is meaningless, but
     * its time shows what the real access to x costs.
     */
    default Kernel prepareWithCachedX(SparseMatrix matrix, KernelOptions options) {
        throw new UnavailableException("this back end cannot probe x");
    }

    /** Releases threads and device objects. Close the kernels first. */
    @Override
    void close();
}
