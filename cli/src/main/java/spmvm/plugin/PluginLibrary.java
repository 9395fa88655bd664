package spmvm.plugin;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import spmvm.baseline.NativeOperands;
import spmvm.baseline.OpenMp;
import spmvm.baseline.SparseLibrary;
import spmvm.io.InputException;
import spmvm.support.NativeFunction;
import spmvm.support.SignalHandlers;
import spmvm.support.UnavailableException;

/** A shared library with the functions of a plug-in. Only a host loads one. */
final class PluginLibrary implements SparseLibrary {
    private static final int BIND_NOW = 2;
    private static final int LONGEST_TEXT = 4096;

    private final String label;
    private final SymbolLookup symbols;
    private final OpenMp threads;
    private Optional<Long> storedBytes = Optional.empty();

    /** Throws {@link InputException} if it does not load, or lacks a function. */
    PluginLibrary(String label, String path) {
        this.label = label;
        symbols = OpenMp.loadingPinned(() -> SignalHandlers.keptAcross(() -> load(path)));
        threads = new OpenMp(symbols);
        List<String> missing = Stream.of("spmvm_prepare", "spmvm_multiply", "spmvm_release")
                .filter(name -> symbols.find(name).isEmpty())
                .toList();
        if (!missing.isEmpty()) {
            throw new InputException("it does not export " + String.join(" and ", missing)
                    + "; a function must not be static, and in C++ needs extern \"C\"");
        }
    }

    /** Java's own loading would leave a missing symbol until its first use, and does not say why it fails. */
    private static SymbolLookup load(String path) {
        NativeFunction error = NativeFunction.of(NativeFunction.libc(), "dlerror", FunctionDescriptor.of(JAVA_LONG));
        NativeFunction open =
                NativeFunction.of(NativeFunction.libc(), "dlopen", FunctionDescriptor.of(JAVA_LONG, ADDRESS, JAVA_INT));
        error.call(); // Its first call links it, which would clear the message.
        if (open.call(Arena.ofAuto().allocateFrom(path), BIND_NOW) == 0) {
            throw new InputException(
                    "it cannot be loaded: " + text(error.call()).orElse(path)
                            + "; LDFLAGS names the libraries that a source needs, and SPMVM_CACHE_DIR where it is built");
        }
        return NativeFunction.library(path).orElseThrow();
    }

    private static Optional<String> text(long address) {
        return Optional.of(address)
                .filter(_ -> address != 0)
                .map(_ -> MemorySegment.ofAddress(address)
                        .reinterpret(LONGEST_TEXT)
                        .getString(0)
                        .strip())
                .filter(text -> !text.isEmpty());
    }

    private NativeFunction function(String name, FunctionDescriptor signature) {
        return NativeFunction.of(symbols, name, signature);
    }

    @Override
    public String name() {
        return symbols.find("spmvm_name")
                .flatMap(_ -> text(
                        function("spmvm_name", FunctionDescriptor.of(JAVA_LONG)).call()))
                .orElse(label);
    }

    @Override
    public OpenMp threads() {
        return threads;
    }

    /** What it says that it stores of the prepared matrix, if it does. */
    Optional<Long> storedBytes() {
        return storedBytes;
    }

    @Override
    public Call prepare(NativeOperands operands, int threadCount) {
        NativeFunction prepare = function(
                "spmvm_prepare",
                FunctionDescriptor.of(JAVA_LONG, JAVA_INT, JAVA_INT, ADDRESS, ADDRESS, ADDRESS, JAVA_INT));
        double[] seconds = new double[1];
        long state = threads.leading(threadCount, () -> {
            long start = System.nanoTime();
            long made = prepare.call(
                    operands.matrix().rows(),
                    operands.matrix().cols(),
                    operands.rowStart(),
                    operands.columns(),
                    operands.values(),
                    threadCount);
            seconds[0] = (System.nanoTime() - start) * 1e-9;
            return made;
        });
        if (state == 0) {
            throw new UnavailableException("the plug-in declines this matrix: spmvm_prepare returned NULL");
        }
        storedBytes = symbols.find("spmvm_bytes")
                .map(_ -> function("spmvm_bytes", FunctionDescriptor.of(JAVA_LONG, JAVA_LONG))
                        .call(state))
                .filter(bytes -> bytes > 0);
        MethodHandle multiply = MethodHandles.insertArguments(
                function("spmvm_multiply", FunctionDescriptor.ofVoid(JAVA_LONG, JAVA_LONG, JAVA_LONG))
                        .handle(),
                0,
                state,
                operands.x().address(),
                operands.y().address());
        return new Call(
                name(),
                MethodHandles.filterReturnValue(multiply, MethodHandles.constant(int.class, 0)),
                () -> {},
                seconds[0],
                () -> function("spmvm_release", FunctionDescriptor.ofVoid(JAVA_LONG))
                        .call(state));
    }
}
