package spmvm.baseline;

import java.util.stream.IntStream;
import spmvm.cpu.CpuBackend;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.matrix.Symmetry;
import spmvm.support.UnavailableException;

/** Runs a library at its best: a symmetric matrix is tried whole and as one triangle, and the faster is kept. */
public record LibraryBackend(SparseLibrary library) implements Backend {
    private static final int TRIAL_ROUNDS = 5;
    private static final double TRIAL_SECONDS = 0.01;

    @Override
    public String device() {
        return CpuBackend.processorName() + ", " + library.name();
    }

    @Override
    public Kernel prepare(SparseMatrix matrix, KernelOptions options) {
        if (!(matrix instanceof CrsMatrix crs) || crs.nnz() == 0) {
            throw new UnavailableException(library.name() + " takes only CRS, and no matrix without entries");
        }
        if (options.operation().mixed()) {
            throw new UnavailableException(library.name() + " has no kernel for mixed precision");
        }
        crs.requireIntact();
        Kernel whole = new LibraryKernel(library, crs, options, false);
        if (options.complex()
                || Symmetry.findBreach(crs.withValues(crs.values())).isPresent()) {
            return whole;
        }
        Kernel triangle;
        try {
            triangle = new LibraryKernel(library, Symmetry.lowerTriangle(crs), options, true);
        } catch (UnavailableException noSuchMode) {
            return whole;
        }
        boolean triangleWins = isFaster(triangle, whole);
        (triangleWins ? whole : triangle).close();
        Kernel winner = triangleWins ? triangle : whole;
        winner.clearY();
        return winner;
    }

    private static boolean isFaster(Kernel challenger, Kernel holder) {
        try {
            challenger.run(1);
            holder.run(1);
            int batch = Math.clamp((long) (TRIAL_SECONDS / Math.max(holder.run(1), challenger.run(1))), 1, 10_000);
            return IntStream.range(0, TRIAL_ROUNDS)
                            .filter(_ -> challenger.run(batch) < holder.run(batch))
                            .count()
                    > TRIAL_ROUNDS / 2;
        } catch (UnavailableException noSuchMode) {
            return false;
        }
    }

    @Override
    public void close() {}
}
