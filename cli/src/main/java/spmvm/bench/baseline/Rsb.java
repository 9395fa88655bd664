package spmvm.bench.baseline;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import spmvm.matrix.CrsMatrix;
import spmvm.support.NativeLibrary;
import spmvm.support.UnavailableException;

/** librsb's recursive sparse blocks, with its default partitioning. Constants are those of {@code rsb.h}. */
public final class Rsb implements SparseLibrary {
    private static final int DEFAULT_FLAGS = 0x6102;
    private static final int LOWER_SYMMETRIC = 0x400010;
    private static final int ROW_MAJOR = 0;
    private static final int NOT_TRANSPOSED = 'N';
    private static final int WANT_EXECUTING_THREADS = 9;

    private static @Nullable NativeLibrary loaded;
    private static int teamSize;
    private static int liveMatrices;

    private final NativeLibrary rsb = load();
    private final OpenMp threads = new OpenMp(rsb);

    /** It must keep to GNU's OpenMP even if MKL has loaded Intel's, which has the same symbols. */
    private static synchronized NativeLibrary load() {
        if (loaded == null) {
            Optional<NativeLibrary> found =
                    OpenMp.loadingPinned(() -> NativeLibrary.load("librsb.so.0", NativeLibrary.OWN_DEPENDENCIES_FIRST));
            NativeLibrary.unsetVariable("GOMP_CPU_AFFINITY"); // Intel's OpenMP would read it too, and complain.
            loaded = found.orElseThrow(() -> new UnavailableException(
                    "librsb was not found; install it (Debian: librsb0), or add its folder to LD_LIBRARY_PATH"));
        }
        return loaded;
    }

    /** The library fixes its team as it starts, and can start again only while it holds no matrix. */
    private void startWith(int threadCount) {
        if (teamSize != threadCount && liveMatrices == 0) {
            if (teamSize > 0) {
                rsb.call("rsb_lib_exit", MemorySegment.NULL);
            }
            teamSize = 0;
            LibraryKernel.requireSuccess(
                    "rsb_lib_init", threads.leading(threadCount, () -> rsb.call("rsb_lib_init", MemorySegment.NULL)));
            teamSize = threadCount;
        }
    }

    @Override
    public String name() {
        return "librsb";
    }

    @Override
    public OpenMp threads() {
        return threads;
    }

    /** It copies the matrix, and sorts it through a second copy. */
    @Override
    public long mostOwnBytes(NativeOperands operands, int threadCount) {
        return 2 * operands.coordinateBytes();
    }

    @Override
    public Call prepare(NativeOperands operands, int threadCount) {
        startWith(threadCount);

        MemorySegment count = operands.arena().allocateFrom(JAVA_INT, threadCount);
        Runnable select = () -> LibraryKernel.requireSuccess(
                "rsb_lib_set_opt", rsb.call("rsb_lib_set_opt", WANT_EXECUTING_THREADS, count));
        select.run();
        CrsMatrix crs = operands.matrix();
        MemorySegment error = operands.arena().allocate(JAVA_INT);
        long start = System.nanoTime();
        long matrix = rsb.callForLong(
                "rsb_mtx_alloc_from_csr_const",
                operands.values(),
                operands.rowStart(),
                operands.columns(),
                crs.nnz(),
                (byte) Character.toUpperCase(operands.typeLetter()),
                crs.rows(),
                crs.cols(),
                1,
                1,
                DEFAULT_FLAGS | (operands.mirrored() ? LOWER_SYMMETRIC : 0),
                error);
        if (matrix == 0) {
            throw new UnavailableException("librsb refuses the matrix with status " + error.get(JAVA_INT, 0));
        }
        double seconds = (System.nanoTime() - start) * 1e-9;

        int k = operands.operation().vectors();
        MemorySegment alpha = operands.alpha();
        MemorySegment beta = operands.beta();
        MethodHandle multiply = k == 1
                ? rsb.bind("rsb_spmv", NOT_TRANSPOSED, alpha, matrix, operands.x(), 1, beta, operands.y(), 1)
                : rsb.bind(
                        "rsb_spmm",
                        NOT_TRANSPOSED,
                        alpha,
                        matrix,
                        k,
                        ROW_MAJOR,
                        operands.x(),
                        k,
                        beta,
                        operands.y(),
                        k);
        liveMatrices++;
        return new Call(k == 1 ? "rsb_spmv" : "rsb_spmm", multiply, operands.overwrites(), select, seconds, () -> {
            rsb.callForLong("rsb_mtx_free", matrix);
            liveMatrices--;
        });
    }
}
