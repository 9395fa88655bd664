package spmvm.kernel;

import spmvm.matrix.SparseMatrix;

/** Something that multiplies: the CPU, an OpenCL device, a vendor's library. One thread at a time may use it. */
public interface Backend extends AutoCloseable {
    /** The hardware that runs the products. */
    String device();

    /**
     * Readies a matrix for products.
     *
     * @throws spmvm.support.UnavailableException if this format and these options cannot run here
     */
    Kernel prepare(SparseMatrix matrix, KernelOptions options);

    default Kernel prepare(SparseMatrix matrix) {
        return prepare(matrix, KernelOptions.defaults());
    }

    /** Releases threads and device objects. Close the kernels first. */
    @Override
    void close();
}
