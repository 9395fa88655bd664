package spmvm.bench.plugin;

import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import spmvm.bench.baseline.NativeOperands;
import spmvm.bench.baseline.OpenMp;
import spmvm.bench.baseline.SparseLibrary;
import spmvm.machine.io.InputException;
import spmvm.matrix.CrsMatrix;
import spmvm.support.NativeLibrary;
import spmvm.support.SignalHandlers;
import spmvm.support.UnavailableException;

/** A shared library with the functions of a plug-in. Only a host loads one. */
final class PluginLibrary implements SparseLibrary {
    private static final int BIND_NOW = 2;
    private static final int LONGEST_TEXT = 4096;

    private final String label;
    private final NativeLibrary library;
    private final OpenMp threads;
    private Optional<Long> storedBytes = Optional.empty();

    /** Throws {@link InputException} if it does not load, or lacks a function. */
    PluginLibrary(String label, String path) {
        this.label = label;
        library = OpenMp.loadingPinned(() -> SignalHandlers.keptAcross(() -> load(path)));
        threads = new OpenMp(library);
        Stream<String> multiplying =
                keepsVectors() ? Stream.of("spmvm_run", "spmvm_get_y") : Stream.of("spmvm_multiply");

        List<String> missing = Stream.concat(Stream.of("spmvm_prepare", "spmvm_release"), multiplying)
                .filter(name -> !library.has(name))
                .toList();
        if (!missing.isEmpty()) {
            throw new InputException("it does not export " + String.join(" and ", missing)
                    + "; a function must not be static, and in C++ needs extern \"C\"");
        }
        SignalHandlers.keptAcross(() -> textOf("spmvm_unavailable")).ifPresent(reason -> {
            throw new UnavailableException(label + ": " + reason);
        });
    }

    boolean keepsVectors() {
        return library.has("spmvm_set_vectors") && !library.has("spmvm_multiply");
    }

    NativeLibrary functions() {
        return library;
    }

    /** What an optional function says. */
    Optional<String> textOf(String function, Object... arguments) {
        return library.has(function) ? text(library.callForLong(function, arguments)) : Optional.empty();
    }

    /** Java's own loading would leave a missing symbol until its first use, and does not say why it fails. */
    private static NativeLibrary load(String path) {
        NativeLibrary.LIBC.callForLong("dlerror"); // Its first call links it, which would clear the message.
        if (NativeLibrary.LIBC.callForLong("dlopen", path, BIND_NOW) == 0) {
            throw new InputException("it cannot be loaded: "
                    + text(NativeLibrary.LIBC.callForLong("dlerror")).orElse(path)
                    + "; LDFLAGS names the libraries that a source needs, and SPMVM_CACHE_DIR where it is built");
        }
        return NativeLibrary.load(path).orElseThrow();
    }

    private static Optional<String> text(long address) {
        String text = address == 0
                ? ""
                : MemorySegment.ofAddress(address)
                        .reinterpret(LONGEST_TEXT)
                        .getString(0)
                        .strip();
        return text.isEmpty() ? Optional.empty() : Optional.of(text);
    }

    @Override
    public String name() {
        return textOf("spmvm_name").orElse(label);
    }

    @Override
    public OpenMp threads() {
        return threads;
    }

    /** What it says that it stores of the prepared matrix, if it does. */
    Optional<Long> storedBytes() {
        return storedBytes;
    }

    /** What {@code spmvm_prepare} returned, and how long it took. */
    record State(long address, double seconds) {}

    /** The arrays are the row starts, columns and values. Throws {@link UnavailableException} if it declines them. */
    State prepare(CrsMatrix crs, List<MemorySegment> arrays, int threadCount) {
        Object[] arguments = {crs.rows(), crs.cols(), arrays.get(0), arrays.get(1), arrays.get(2), threadCount};
        double[] seconds = new double[1];
        long state = threads.leading(threadCount, () -> {
            long start = System.nanoTime();
            long made = library.callForLong("spmvm_prepare", arguments);
            seconds[0] = (System.nanoTime() - start) * 1e-9;
            return made;
        });
        if (state == 0) {
            throw new UnavailableException("the plug-in declines this matrix: spmvm_prepare returned NULL");
        }
        storedBytes = Optional.of(library.has("spmvm_bytes") ? library.callForLong("spmvm_bytes", state) : 0)
                .filter(bytes -> bytes > 0);
        return new State(state, seconds[0]);
    }

    @Override
    public Call prepare(NativeOperands operands, int threadCount) {
        State state = prepare(
                operands.matrix(), List.of(operands.rowStart(), operands.columns(), operands.values()), threadCount);
        boolean overwrites = operands.overwrites() && library.has("spmvm_overwrite");
        String function = overwrites ? "spmvm_overwrite" : "spmvm_multiply";
        // The function returns nothing, which counts as success.
        MethodHandle multiply = MethodHandles.filterReturnValue(
                MethodHandles.dropReturn(library.bind(function, state.address(), operands.x(), operands.y())),
                MethodHandles.zero(int.class));
        return new Call(
                name(),
                multiply,
                overwrites,
                () -> {},
                state.seconds(),
                () -> library.call("spmvm_release", state.address()));
    }
}
