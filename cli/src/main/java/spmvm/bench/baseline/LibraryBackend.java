package spmvm.bench.baseline;

import java.util.function.Function;
import spmvm.cpu.CpuBackend;
import spmvm.kernel.Backend;
import spmvm.kernel.Choices;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.matrix.Symmetry;
import spmvm.support.UnavailableException;
import spmvm.timing.Batches;
import spmvm.timing.Chooser;

/** Runs a library at its best: a symmetric matrix is tried whole and as one triangle, and the faster is kept. */
public record LibraryBackend(SparseLibrary library) implements Backend {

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
        double asymmetry =
                options.complex() ? Double.NaN : Symmetry.asymmetry(crs).orElse(Double.NaN);

        if (!(asymmetry <= (options.get(KernelOptions.EXACT_SYMMETRY) ? 0 : Symmetry.ROUNDING))) {
            return new LibraryKernel(library, crs, options, Choices.NONE, 0);
        }
        Function<Boolean, Kernel> mode = triangle -> new LibraryKernel(
                library,
                triangle ? Symmetry.lowerTriangle(crs) : crs,
                options,
                Choices.NONE.with(Choices.TRIANGLE, triangle),
                asymmetry);
        return options.choices().get(Choices.TRIANGLE).map(mode).orElseGet(() -> faster(mode));
    }

    private static Kernel faster(Function<Boolean, Kernel> mode) {
        Kernel whole = mode.apply(false);
        Kernel triangle;
        try {
            triangle = mode.apply(true);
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
            return new Chooser<>(Chooser.Rules.TUNING, Batches.afterTwoProducts(holder::run))
                    .challenge(Batches.afterTwoProducts(challenger::run))
                    .takesChallenger();
        } catch (UnavailableException noSuchMode) {
            return false;
        }
    }

    @Override
    public void close() {}
}
