package spmvm.model;

import spmvm.matrix.Precision;
import spmvm.matrix.SparseMatrix;

/**
 * The paper's code balance in its general form: a product moves the matrix, α values of x for each entry, and y twice.
 *
 * @param matrixBytes values and indices, padding included
 */
public record TrafficModel(long matrixBytes, long nnz, long rows, long cols, int valueBytes) {
    public static TrafficModel of(SparseMatrix matrix, Precision precision) {
        return new TrafficModel(
                matrix.streamedBytes(precision), matrix.nnz(), matrix.rows(), matrix.cols(), precision.bytes());
    }

    /** The α at which each element of x is loaded once: 1/Nnzc. */
    public double idealAlpha() {
        return (double) cols / nnz;
    }

    public double bytesPerFlop(double alpha) {
        return (bytesWithoutX() + alpha * nnz * valueBytes) / (2.0 * nnz);
    }

    /** The roofline's bound in GF/s. */
    public double gflops(double bandwidthGBs, double alpha) {
        return bandwidthGBs / bytesPerFlop(alpha);
    }

    /** The α that explains a product's memory traffic. It is negative if not even the matrix and y came from memory. */
    public double alphaFromTraffic(double bytesPerProduct) {
        return (bytesPerProduct - bytesWithoutX()) / ((double) nnz * valueBytes);
    }

    public long workingSetBytes() {
        return matrixBytes + (rows + cols) * valueBytes;
    }

    private double bytesWithoutX() {
        return matrixBytes + 2.0 * rows * valueBytes;
    }
}
