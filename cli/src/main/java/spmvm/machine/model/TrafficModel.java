package spmvm.machine.model;

import java.util.Arrays;
import java.util.List;
import spmvm.cpu.team.Caches;
import spmvm.kernel.Operation;
import spmvm.kernel.Schedule;
import spmvm.kernel.WorkPlan;
import spmvm.matrix.SparseMatrix;

/**
 * The paper's code balance in its general form: a product moves the matrix, α rows of X for each entry, and Y twice.
 *
 * @param matrixBytes the values and indices that the kernel reads, with any padding
 * @param rows those of Y that it touches
 * @param cols the rows of X that it touches
 * @param vectorLineBytes the cache lines that these lie in
 * @param scratchBytes buffers, which it reads and writes
 */
public record TrafficModel(
        Operation operation,
        long matrixBytes,
        long nnz,
        long rows,
        long cols,
        long vectorLineBytes,
        long scratchBytes) {

    /** The model of what a kernel touches. Its matrices are all or a part of one that has {@code nnz} entries. */
    public static TrafficModel of(Operation operation, List<SparseMatrix> asRead, long nnz, long scratchBytes) {
        List<Footprint> footprints = asRead.stream()
                .map(part -> Footprint.of(part, operation, new WorkPlan(part, 1, Schedule.STATIC), 0))
                .toList();
        return new TrafficModel(
                operation,
                asRead.stream().mapToLong(operation::streamedBytes).sum(),
                nnz,
                footprints.stream().mapToLong(Footprint::rows).sum(),
                footprints.stream().mapToLong(Footprint::cols).sum(),
                footprints.stream().mapToLong(Footprint::lineBytes).sum(),
                scratchBytes);
    }

    /** How many times over the threads of the fullest cache fill it. Each cache needs its own copy of the x that its threads use. */
    public static double cachesFilled(
            List<SparseMatrix> asRead, Operation operation, long scratchBytes, int threads, Caches caches) {
        double[] bytes = new double[caches.usedBy(threads)];
        for (SparseMatrix part : asRead) {
            WorkPlan shares = new WorkPlan(part, threads, Schedule.STATIC);
            for (int cache = 0; cache < bytes.length; cache++) {
                int[] sharers = caches.threadsOf(cache, threads);
                bytes[cache] += Footprint.of(part, operation, shares, sharers).lineBytes()
                        + (operation.streamedBytes(part) + (double) scratchBytes / asRead.size())
                                * sharers.length
                                / threads;
            }
        }
        return Arrays.stream(bytes).max().orElseThrow() / caches.bytesEach();
    }

    /** The same for the matrices that this model is of. One cache holds the whole working set, which is counted already. */
    public double cachesFilled(List<SparseMatrix> asRead, int threads, Caches caches) {
        return caches.usedBy(threads) == 1
                ? (double) workingSetBytes() / caches.bytesEach()
                : cachesFilled(asRead, operation, scratchBytes, threads, caches);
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
        return matrixBytes + 2 * scratchBytes + operation.vectorBytes(alpha * nnz, (double) rows);
    }

    /** The same without what is written back. */
    public double bytesRead(double alpha) {
        return bytes(alpha) - scratchBytes - operation.vectorBytes((double) rows, 0);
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
        return alphaFromTraffic(bytesPerProduct + bytes(0) - bytesRead(0));
    }

    public long workingSetBytes() {
        return matrixBytes + vectorLineBytes + scratchBytes;
    }
}
