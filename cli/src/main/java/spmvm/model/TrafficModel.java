package spmvm.model;

import java.util.List;
import spmvm.io.Peers;
import spmvm.kernel.Operation;
import spmvm.matrix.SparseMatrix;

/**
 * The paper's code balance in its general form: a product moves the matrix, α rows of X for each entry, and Y twice.
 *
 * @param matrixBytes the values and indices that the kernel reads, with any padding
 * @param rows those of Y that it touches
 * @param cols the rows of X that it touches
 * @param vectorLineBytes the cache lines that these lie in
 */
public record TrafficModel(
        Operation operation, long matrixBytes, long nnz, long rows, long cols, long vectorLineBytes) {
    /** For a kernel that touches all of X and Y. */
    public TrafficModel(Operation operation, long matrixBytes, long nnz, long rows, long cols) {
        this(operation, matrixBytes, nnz, rows, cols, (rows + cols) * operation.rowBytes());
    }

    /** For so many stored entries with a value and an index each. */
    public static TrafficModel ofEntries(Operation operation, long storedEntries, long nnz, long rows, long cols) {
        return new TrafficModel(operation, storedEntries * (operation.valueBytes() + Integer.BYTES), nnz, rows, cols);
    }

    /** From what the kernels of all peers touch, each in its parts of a matrix of so many entries. */
    public static TrafficModel of(Operation operation, List<SparseMatrix> asRead, long nnz, Peers peers) {
        List<Footprint> footprints =
                asRead.stream().map(part -> Footprint.of(part, operation)).toList();
        return new TrafficModel(
                operation,
                peers.total(asRead.stream().mapToLong(operation::streamedBytes).sum()),
                nnz,
                peers.total(footprints.stream().mapToLong(Footprint::rows).sum()),
                peers.total(footprints.stream().mapToLong(Footprint::cols).sum()),
                peers.total(footprints.stream().mapToLong(Footprint::lineBytes).sum()));
    }

    /** The α at which each row of X that is used is loaded once: 1/Nnzc. */
    public double idealAlpha() {
        return (double) cols / nnz;
    }

    public double bytesPerFlop(double alpha) {
        return bytes(alpha) / operation.flops(nnz);
    }

    /** Of one product. */
    public double bytes(double alpha) {
        return matrixBytes + operation.vectorBytes(alpha * nnz, (double) rows);
    }

    /** The roofline's bound in GF/s. */
    public double gflops(double bandwidthGBs, double alpha) {
        return bandwidthGBs / bytesPerFlop(alpha);
    }

    /** The α that explains a product's memory traffic. It is negative if not even the matrix and y came from memory. */
    public double alphaFromTraffic(double bytesPerProduct) {
        return (bytesPerProduct - bytes(0)) / operation.vectorBytes((double) nnz, 0);
    }

    /** The same for a count that misses the writing back of y. */
    public double alphaFromReads(double bytesPerProduct) {
        return alphaFromTraffic(bytesPerProduct + operation.vectorBytes((double) rows, 0));
    }

    public long workingSetBytes() {
        return matrixBytes + vectorLineBytes;
    }
}
