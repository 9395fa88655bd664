package spmvm.support;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.util.Optional;

/** A C function for calls outside the timed loops, where boxing the arguments does no harm. */
public final class NativeFunction {
    private final MethodHandle handle;

    private NativeFunction(MethodHandle handle) {
        this.handle = handle;
    }

    /** Throws {@link UnavailableException} if the library lacks the function. */
    public static NativeFunction of(
            SymbolLookup library, String name, FunctionDescriptor signature, Linker.Option... options) {
        MemorySegment address =
                library.find(name).orElseThrow(() -> new UnavailableException("the library has no function " + name));
        return new NativeFunction(Linker.nativeLinker().downcallHandle(address, signature, options));
    }

    /** A function that returns a C {@code int}. */
    public static NativeFunction returningInt(SymbolLookup library, String name, MemoryLayout... parameters) {
        return of(library, name, FunctionDescriptor.of(JAVA_INT, parameters));
    }

    /** Loads a library, by name or path, for the rest of the process. */
    public static Optional<SymbolLookup> library(String name) {
        try {
            return Optional.of(SymbolLookup.libraryLookup(name, Arena.global()));
        } catch (IllegalArgumentException absent) {
            return Optional.empty();
        }
    }

    /** The C library. */
    public static SymbolLookup libc() {
        return Linker.nativeLinker().defaultLookup();
    }

    /** Calls the function and returns its integer result, or 0 if it has none. */
    public long call(Object... arguments) {
        try {
            return handle.invokeWithArguments(arguments) instanceof Number result ? result.longValue() : 0;
        } catch (Throwable failure) {
            throw unexpected(failure);
        }
    }

    /** The handle, for {@code invokeExact} inside timed loops. */
    public MethodHandle handle() {
        return handle;
    }

    /** Method handles declare {@link Throwable}, though a C function throws nothing. */
    public static IllegalStateException unexpected(Throwable failure) {
        return new IllegalStateException("a native call failed: " + failure, failure);
    }
}
