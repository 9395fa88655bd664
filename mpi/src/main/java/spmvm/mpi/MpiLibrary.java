package spmvm.mpi;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.Arena;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import spmvm.support.NativeFunction;
import spmvm.support.UnavailableException;

/** The loaded library. Handles and constants are those of the MPICH ABI's {@code mpi.h}. */
final class MpiLibrary {
    static final int COMM_WORLD = 0x44000000;
    static final int BYTE = 0x4c00010d;
    static final int INT = 0x4c000405;
    static final int DOUBLE = 0x4c00080b;
    static final int INFO_NULL = 0x1c000000;
    static final int COMM_TYPE_SHARED = 1;
    static final int THREAD_FUNNELED = 1;
    static final MemorySegment STATUSES_IGNORE = MemorySegment.ofAddress(1);

    private static final String VARIABLE = "SPMVM_MPI_LIBRARY";
    private static final List<String> NAMES = List.of("libmpi.so.12", "libmpich.so.12");
    private static final int VERSION_BYTES = 16_384;

    private final SymbolLookup symbols;
    private final Map<String, NativeFunction> functions = new HashMap<>();

    MpiLibrary() {
        String chosen = System.getenv(VARIABLE);
        List<String> names = chosen == null || chosen.isEmpty() ? NAMES : List.of(chosen);
        symbols = names.stream()
                .flatMap(name -> NativeFunction.library(name).stream())
                .findFirst()
                .orElseThrow(() -> new UnavailableException("no MPI library was found (" + String.join(", ", names)
                        + "); install MPICH (Debian: mpich), load an Intel MPI or MVAPICH module, or set " + VARIABLE));
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment version = arena.allocate(VERSION_BYTES);
            call("MPI_Get_library_version", version, arena.allocate(JAVA_INT));
            if (version.getString(0).contains("Open MPI")) {
                throw new UnavailableException("the MPI library is Open MPI, whose ABI is not MPICH's; set " + VARIABLE
                        + " to an MPICH library");
            }
        }
    }

    /** Calls a function whose arguments are ints and addresses. MPI's default error handler ends all ranks on a failure. */
    void call(String name, Object... arguments) {
        MemoryLayout[] parameters = Arrays.stream(arguments)
                .map(argument -> argument instanceof Integer ? JAVA_INT : ADDRESS)
                .toArray(MemoryLayout[]::new);
        requireSuccess(
                name,
                functions.computeIfAbsent(name, _ -> link(name, parameters)).call(arguments));
    }

    NativeFunction link(String name, MemoryLayout... parameters) {
        return NativeFunction.returningInt(symbols, name, parameters);
    }

    static void requireSuccess(String name, long status) {
        if (status != 0) {
            throw new IllegalStateException(name + " failed with status " + status);
        }
    }
}
