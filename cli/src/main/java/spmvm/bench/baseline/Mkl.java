package spmvm.bench.baseline;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.Arena;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.StructLayout;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import spmvm.kernel.Warning;
import spmvm.matrix.CrsMatrix;
import spmvm.support.NativeLibrary;
import spmvm.support.SystemFiles;
import spmvm.support.UnavailableException;

/** Intel MKL's inspector-executor products. Constants are those of {@code mkl_spblas.h}. */
public final class Mkl implements SparseLibrary {
    private static final int NON_TRANSPOSE = 10;
    private static final int TYPE_GENERAL = 20;
    private static final int TYPE_SYMMETRIC = 21;
    private static final int FILL_LOWER = 40;
    private static final int FILL_FULL = 42;
    private static final int DIAG_NON_UNIT = 50;
    private static final int ROW_MAJOR = 101;

    /** The number of calls that MKL is told to expect. It is large, so that MKL spares no effort in its analysis. */
    private static final int EXPECTED_CALLS = 100_000_000;

    private static final int VERSION_BYTES = 256;
    private static final String GENERIC_PATH = "def";
    private static final Pattern KERNEL_LIBRARY = Pattern.compile("/libmkl_(def|mc\\d*|avx\\w*)\\.so");
    private static final StructLayout DESCRIPTION = MemoryLayout.structLayout(JAVA_INT, JAVA_INT, JAVA_INT);

    private final NativeLibrary mkl = MklLibrary.load();
    private final OpenMp threads = new OpenMp(MklLibrary.openMp());
    private final boolean optimize;

    public Mkl(boolean optimize) {
        this.optimize = optimize;
    }

    @Override
    public String name() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment text = arena.allocate(VERSION_BYTES + 1);
            mkl.call("MKL_Get_Version_String", text, VERSION_BYTES);
            return "MKL " + text.getString(0).replaceFirst("(?s).*Version (\\S+).*", "$1");
        }
    }

    @Override
    public OpenMp threads() {
        return threads;
    }

    /** MKL loads one library of kernels for the processor, at its first use. */
    @Override
    public Optional<String> codePath() {
        return KERNEL_LIBRARY
                .matcher(SystemFiles.read(Path.of("/proc/self/maps")).orElse(""))
                .results()
                .map(match -> match.group(1))
                .findFirst();
    }

    @Override
    public List<Warning> warnings() {
        return codePath().filter(GENERIC_PATH::equals).stream()
                .map(
                        _ -> Warning.Kind.BASELINE.of(
                                "MKL runs its generic code (libmkl_def) on this processor, so a ratio to it may be lower on Intel's"))
                .toList();
    }

    /** Its analysis may copy the matrix twice, and for one triangle each thread may have a Y of its own. */
    @Override
    public long mostOwnBytes(NativeOperands operands, int threadCount) {
        return (optimize ? 2 * operands.coordinateBytes() : 0)
                + (operands.mirrored() ? threadCount * operands.y().byteSize() : 0);
    }

    @Override
    public Call prepare(NativeOperands operands, int threadCount) {
        Runnable select = () -> mkl.call("MKL_Set_Num_Threads", threadCount);
        mkl.call("MKL_Set_Dynamic", 0);
        select.run();
        String prefix = "mkl_sparse_" + operands.typeLetter();
        MemorySegment place = operands.arena().allocate(ADDRESS);
        CrsMatrix crs = operands.matrix();
        MemorySegment rowEnd = operands.rowStart().asSlice(Integer.BYTES);
        String create = prefix + "_create_csr";

        call(
                create,
                place,
                0,
                crs.rows(),
                crs.cols(),
                operands.rowStart(),
                rowEnd,
                operands.columns(),
                operands.values());
        MemorySegment matrix = place.get(ADDRESS, 0);
        Runnable release = () -> call("mkl_sparse_destroy", matrix);
        try {
            int type = operands.mirrored() ? TYPE_SYMMETRIC : TYPE_GENERAL;
            int fill = operands.mirrored() ? FILL_LOWER : FILL_FULL;
            Object description = new NativeLibrary.Struct(
                    DESCRIPTION, operands.arena().allocateFrom(JAVA_INT, type, fill, DIAG_NON_UNIT));
            int k = operands.operation().vectors();
            Double analysisSeconds = optimize ? analyse(matrix, description, k) : null;
            String function = prefix + (k == 1 ? "_mv" : "_mm");
            Object alpha = byValue(operands, operands.alpha());
            Object beta = byValue(operands, operands.beta());
            MemorySegment x = operands.x();
            MemorySegment y = operands.y();
            MethodHandle multiply = k == 1
                    ? mkl.bind(function, NON_TRANSPOSE, alpha, matrix, description, x, beta, y)
                    : mkl.bind(function, NON_TRANSPOSE, alpha, matrix, description, ROW_MAJOR, x, k, k, beta, y, k);
            return new Call(
                    function + (optimize ? "+optimize" : ""),
                    multiply,
                    operands.overwrites(),
                    select,
                    analysisSeconds,
                    release);
        } catch (UnavailableException refused) {
            release.run();
            throw refused;
        }
    }

    private double analyse(MemorySegment matrix, Object description, int vectors) {
        if (vectors == 1) {
            call("mkl_sparse_set_mv_hint", matrix, NON_TRANSPOSE, description, EXPECTED_CALLS);
        } else {
            call("mkl_sparse_set_mm_hint", matrix, NON_TRANSPOSE, description, ROW_MAJOR, vectors, EXPECTED_CALLS);
        }
        long start = System.nanoTime();
        call("mkl_sparse_optimize", matrix);
        return (System.nanoTime() - start) * 1e-9;
    }

    /** MKL takes scalars by value, and a complex one as a struct. */
    private static Object byValue(NativeOperands operands, MemorySegment scalar) {
        ValueLayout real = operands.operation().precision().bytes() == Double.BYTES ? JAVA_DOUBLE : JAVA_FLOAT;
        return operands.operation().complex()
                ? new NativeLibrary.Struct(MemoryLayout.structLayout(real, real), scalar)
                : real.varHandle().get(scalar, 0L);
    }

    private void call(String function, Object... arguments) {
        LibraryKernel.requireSuccess(function, mkl.call(function, arguments));
    }
}
