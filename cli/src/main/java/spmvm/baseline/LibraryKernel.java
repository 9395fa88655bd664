package spmvm.baseline;

import java.lang.foreign.Arena;
import java.util.List;
import java.util.Optional;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.SetupTimes;
import spmvm.kernel.Warning;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.support.NativeFunction;
import spmvm.support.UnavailableException;

/** A library's product on a native copy of a CRS matrix. */
public final class LibraryKernel implements Kernel {
    private final Arena arena = Arena.ofConfined();
    private final SparseLibrary library;
    private final int threads;
    private final NativeOperands operands;
    private final SparseLibrary.Call call;

    LibraryKernel(SparseLibrary library, CrsMatrix matrix, KernelOptions options, boolean mirrored) {
        this.library = library;
        threads = options.threads();
        try {
            NativeOperands copy = NativeOperands.of(arena, matrix, options.operation(), mirrored);
            operands = copy;
            call = OpenMp.keepingAffinity(() -> library.prepare(copy, options.threads()));
        } catch (RuntimeException failure) {
            arena.close();
            throw failure;
        }
    }

    static void requireSuccess(String function, long status) {
        if (status != 0) {
            throw new UnavailableException(function + " failed with status " + status);
        }
    }

    public Optional<String> codePath() {
        return library.codePath();
    }

    @Override
    public String name() {
        return call.name() + (operands.mirrored() ? "+symmetric" : "");
    }

    @Override
    public void setX(double[] x) {
        operands.setX(x);
    }

    @Override
    public void clearY() {
        operands.y().fill((byte) 0);
    }

    @Override
    public double run(int products) {
        call.select().run();
        return library.threads().time(threads, () -> {
            for (int i = 0; i < products; i++) {
                requireSuccess(call.name(), multiplyOnce());
            }
        });
    }

    private int multiplyOnce() {
        try {
            return (int) call.multiply().invokeExact();
        } catch (Throwable failure) {
            throw NativeFunction.unexpected(failure);
        }
    }

    @Override
    public void readY(double[] y) {
        operands.readY(y);
    }

    @Override
    public List<Warning> typedWarnings() {
        return library.warnings();
    }

    @Override
    public SparseMatrix asRead(SparseMatrix prepared) {
        return operands.matrix();
    }

    @Override
    public SetupTimes setupTimes() {
        return new SetupTimes(null, null, call.analysisSeconds());
    }

    @Override
    public void close() {
        call.release().run();
        arena.close();
    }
}
