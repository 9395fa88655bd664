package spmvm.baseline;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.StructLayout;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.util.List;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import spmvm.cpu.Affinity;
import spmvm.kernel.Kernel;
import spmvm.kernel.SetupTimes;
import spmvm.matrix.CrsMatrix;
import spmvm.support.NativeFunction;
import spmvm.support.UnavailableException;

/** {@code mkl_sparse_d_mv} on a native copy of a CRS matrix. Constants are those of {@code mkl_spblas.h}. */
final class MklKernel implements Kernel {
    private static final int NON_TRANSPOSE = 10;
    private static final int TYPE_GENERAL = 20;
    private static final int FILL_MODE_FULL = 42;
    private static final int DIAG_NON_UNIT = 50;
    /** So many that MKL spares no effort in its analysis. */
    private static final int EXPECTED_CALLS = 100_000_000;

    private static final StructLayout DESCRIPTION = MemoryLayout.structLayout(JAVA_INT, JAVA_INT, JAVA_INT);
    private static final SymbolLookup MKL = MklLibrary.load();
    private static final MethodHandle MULTIPLY = NativeFunction.returningInt(
                    MKL, "mkl_sparse_d_mv", JAVA_INT, JAVA_DOUBLE, ADDRESS, DESCRIPTION, ADDRESS, JAVA_DOUBLE, ADDRESS)
            .handle();
    private static final NativeFunction SET_THREADS =
            NativeFunction.of(MKL, "MKL_Set_Num_Threads", FunctionDescriptor.ofVoid(JAVA_INT));

    private final Arena arena = Arena.ofConfined();
    private final Affinity firstCpu = new Affinity(Affinity.allowedCpus().subList(0, 1));
    private final Affinity wholeMask = new Affinity(Affinity.allowedCpus());
    private final MemorySegment description = arena.allocateFrom(JAVA_INT, TYPE_GENERAL, FILL_MODE_FULL, DIAG_NON_UNIT);
    private final MemorySegment handle = arena.allocate(ADDRESS);
    private final MemorySegment x;
    private final MemorySegment y;
    private final int threads;
    private final IntConsumer wakeTeam;
    private final @Nullable Double analysisSeconds;

    MklKernel(CrsMatrix matrix, int threads, boolean optimize, IntConsumer wakeTeam) {
        this.threads = threads;
        this.wakeTeam = wakeTeam;
        try {
            x = HugePages.allocate(arena, (long) Double.BYTES * matrix.cols());
            y = HugePages.allocate(arena, (long) Double.BYTES * matrix.rows());
            NativeFunction.of(MKL, "MKL_Set_Dynamic", FunctionDescriptor.ofVoid(JAVA_INT))
                    .call(0);
            SET_THREADS.call(threads);
            create(matrix);
            analysisSeconds = optimize ? optimize() : null;
        } catch (RuntimeException failure) {
            close();
            throw failure;
        } finally {
            wholeMask.apply(); // OpenMP pins the thread that first calls it.
        }
    }

    private void create(CrsMatrix matrix) {
        MemorySegment rowStart = HugePages.copyOf(arena, MemorySegment.ofArray(matrix.rowStart()));
        call(
                "mkl_sparse_d_create_csr",
                List.of(ADDRESS, JAVA_INT, JAVA_INT, JAVA_INT, ADDRESS, ADDRESS, ADDRESS, ADDRESS),
                handle,
                0,
                matrix.rows(),
                matrix.cols(),
                rowStart,
                rowStart.asSlice(Integer.BYTES),
                HugePages.copyOf(arena, MemorySegment.ofArray(matrix.columns())),
                HugePages.copyOf(arena, MemorySegment.ofArray(matrix.values())));
    }

    private double optimize() {
        call(
                "mkl_sparse_set_mv_hint",
                List.of(ADDRESS, JAVA_INT, DESCRIPTION, JAVA_INT),
                handle.get(ADDRESS, 0),
                NON_TRANSPOSE,
                description,
                EXPECTED_CALLS);
        long start = System.nanoTime();
        call("mkl_sparse_optimize", List.of(ADDRESS), handle.get(ADDRESS, 0));
        return (System.nanoTime() - start) * 1e-9;
    }

    private static void call(String function, List<MemoryLayout> parameters, Object... arguments) {
        requireSuccess(
                function,
                NativeFunction.returningInt(MKL, function, parameters.toArray(MemoryLayout[]::new))
                        .call(arguments));
    }

    private static void requireSuccess(String function, long status) {
        if (status != 0) {
            throw new UnavailableException(function + " failed with status " + status);
        }
    }

    @Override
    public String name() {
        return analysisSeconds == null ? "mkl_sparse_d_mv" : "mkl_sparse_d_mv+optimize";
    }

    @Override
    public void setX(double[] values) {
        x.copyFrom(MemorySegment.ofArray(values));
    }

    @Override
    public void clearY() {
        y.fill((byte) 0);
    }

    @Override
    public double run(int products) {
        SET_THREADS.call(threads);
        firstCpu.apply();
        try {
            MemorySegment matrix = handle.get(ADDRESS, 0);
            wakeTeam.accept(threads);
            long start = System.nanoTime();
            for (int i = 0; i < products; i++) {
                requireSuccess("mkl_sparse_d_mv", multiplyOnce(matrix));
            }
            return (System.nanoTime() - start) * 1e-9;
        } finally {
            wholeMask.apply();
            awaitSleep();
        }
    }

    private int multiplyOnce(MemorySegment matrix) {
        try {
            return (int) MULTIPLY.invokeExact(NON_TRANSPOSE, 1.0, matrix, description, x, 1.0, y);
        } catch (Throwable failure) {
            throw NativeFunction.unexpected(failure);
        }
    }

    /** No thread of MKL's may still spin when the next kernel is timed. */
    private static void awaitSleep() {
        long end = System.nanoTime() + MklLibrary.SPIN_TIME.toNanos() * 3 / 2;
        while (System.nanoTime() < end) {
            Thread.onSpinWait();
        }
    }

    @Override
    public void readY(double[] values) {
        MemorySegment.ofArray(values).copyFrom(y);
    }

    @Override
    public SetupTimes setupTimes() {
        return new SetupTimes(null, null, analysisSeconds);
    }

    @Override
    public void close() {
        if (handle.get(ADDRESS, 0).address() != 0) {
            call("mkl_sparse_destroy", List.of(ADDRESS), handle.get(ADDRESS, 0));
        }
        arena.close();
    }
}
