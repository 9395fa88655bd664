package spmvm.baseline;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.StructLayout;
import java.lang.foreign.SymbolLookup;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import spmvm.kernel.Operation;
import spmvm.kernel.Warning;
import spmvm.matrix.Precision;
import spmvm.support.NativeFunction;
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

    /** So many that MKL spares no effort in its analysis. */
    private static final int EXPECTED_CALLS = 100_000_000;

    private static final int VERSION_BYTES = 256;
    private static final String GENERIC_PATH = "def";
    private static final Pattern KERNEL_LIBRARY = Pattern.compile("/libmkl_(def|mc\\d*|avx\\w*)\\.so");
    private static final StructLayout DESCRIPTION = MemoryLayout.structLayout(JAVA_INT, JAVA_INT, JAVA_INT);

    private final SymbolLookup symbols = MklLibrary.load();
    private final OpenMp threads = new OpenMp(MklLibrary.openMp());
    private final boolean optimize;

    public Mkl(boolean optimize) {
        this.optimize = optimize;
    }

    @Override
    public String name() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment text = arena.allocate(VERSION_BYTES + 1);
            NativeFunction.of(symbols, "MKL_Get_Version_String", FunctionDescriptor.ofVoid(ADDRESS, JAVA_INT))
                    .call(text, VERSION_BYTES);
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
        NativeFunction setThreads =
                NativeFunction.of(symbols, "MKL_Set_Num_Threads", FunctionDescriptor.ofVoid(JAVA_INT));
        NativeFunction.of(symbols, "MKL_Set_Dynamic", FunctionDescriptor.ofVoid(JAVA_INT))
                .call(0);
        setThreads.call(threadCount);
        String prefix = "mkl_sparse_" + operands.typeLetter();
        MemorySegment place = operands.arena().allocate(ADDRESS);
        call(
                prefix + "_create_csr",
                List.of(ADDRESS, JAVA_INT, JAVA_INT, JAVA_INT, ADDRESS, ADDRESS, ADDRESS, ADDRESS),
                place,
                0,
                operands.matrix().rows(),
                operands.matrix().cols(),
                operands.rowStart(),
                operands.rowStart().asSlice(Integer.BYTES),
                operands.columns(),
                operands.values());
        MemorySegment matrix = place.get(ADDRESS, 0);
        Runnable release = () -> call("mkl_sparse_destroy", List.of(ADDRESS), matrix);
        try {
            MemorySegment description = operands.arena()
                    .allocateFrom(
                            JAVA_INT,
                            operands.mirrored() ? TYPE_SYMMETRIC : TYPE_GENERAL,
                            operands.mirrored() ? FILL_LOWER : FILL_FULL,
                            DIAG_NON_UNIT);
            Double analysisSeconds =
                    optimize ? analyse(matrix, description, operands.operation().vectors()) : null;
            String function = prefix + (operands.operation().vectors() == 1 ? "_mv" : "_mm");
            return new Call(
                    function + (optimize ? "+optimize" : ""),
                    bind(function, matrix, description, operands),
                    () -> setThreads.call(threadCount),
                    analysisSeconds,
                    release);
        } catch (UnavailableException refused) {
            release.run();
            throw refused;
        }
    }

    private double analyse(MemorySegment matrix, MemorySegment description, int vectors) {
        if (vectors == 1) {
            call(
                    "mkl_sparse_set_mv_hint",
                    List.of(ADDRESS, JAVA_INT, DESCRIPTION, JAVA_INT),
                    matrix,
                    NON_TRANSPOSE,
                    description,
                    EXPECTED_CALLS);
        } else {
            call(
                    "mkl_sparse_set_mm_hint",
                    List.of(ADDRESS, JAVA_INT, DESCRIPTION, JAVA_INT, JAVA_INT, JAVA_INT),
                    matrix,
                    NON_TRANSPOSE,
                    description,
                    ROW_MAJOR,
                    vectors,
                    EXPECTED_CALLS);
        }
        long start = System.nanoTime();
        call("mkl_sparse_optimize", List.of(ADDRESS), matrix);
        return (System.nanoTime() - start) * 1e-9;
    }

    /** Scalars go by value, and a complex one as a struct. */
    private MethodHandle bind(
            String function, MemorySegment matrix, MemorySegment description, NativeOperands operands) {
        Operation operation = operands.operation();
        ValueLayout real = operation.precision() == Precision.DOUBLE ? JAVA_DOUBLE : JAVA_FLOAT;
        MemoryLayout scalar = operation.complex() ? MemoryLayout.structLayout(real, real) : real;
        Object one = operation.complex() ? operands.one() : real.varHandle().get(operands.one(), 0L);
        int k = operation.vectors();
        return k == 1
                ? MethodHandles.insertArguments(
                        NativeFunction.returningInt(
                                        symbols,
                                        function,
                                        JAVA_INT,
                                        scalar,
                                        ADDRESS,
                                        DESCRIPTION,
                                        ADDRESS,
                                        scalar,
                                        ADDRESS)
                                .handle(),
                        0,
                        NON_TRANSPOSE,
                        one,
                        matrix,
                        description,
                        operands.x(),
                        one,
                        operands.y())
                : MethodHandles.insertArguments(
                        NativeFunction.returningInt(
                                        symbols,
                                        function,
                                        JAVA_INT,
                                        scalar,
                                        ADDRESS,
                                        DESCRIPTION,
                                        JAVA_INT,
                                        ADDRESS,
                                        JAVA_INT,
                                        JAVA_INT,
                                        scalar,
                                        ADDRESS,
                                        JAVA_INT)
                                .handle(),
                        0,
                        NON_TRANSPOSE,
                        one,
                        matrix,
                        description,
                        ROW_MAJOR,
                        operands.x(),
                        k,
                        k,
                        one,
                        operands.y(),
                        k);
    }

    private void call(String function, List<MemoryLayout> parameters, Object... arguments) {
        LibraryKernel.requireSuccess(
                function,
                NativeFunction.returningInt(symbols, function, parameters.toArray(MemoryLayout[]::new))
                        .call(arguments));
    }
}
