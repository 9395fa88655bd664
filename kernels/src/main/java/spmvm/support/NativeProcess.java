package spmvm.support;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.SymbolLookup;
import java.util.Optional;

/** What C libraries see of the process: its environment, and the libraries that it has loaded. */
public final class NativeProcess {
    /** glibc's flags for {@link #load}. */
    public static final int GLOBAL = 0x101;

    /** The library binds at once, and to its own dependencies before any that others have made global. */
    public static final int OWN_DEPENDENCIES_FIRST = 0x0A;

    private NativeProcess() {}

    public static void setVariable(String name, String value) {
        try (Arena arena = Arena.ofConfined()) {
            NativeFunction.returningInt(NativeFunction.libc(), "setenv", ADDRESS, ADDRESS, JAVA_INT)
                    .call(arena.allocateFrom(name), arena.allocateFrom(value), 1);
        }
    }

    public static void unsetVariable(String name) {
        try (Arena arena = Arena.ofConfined()) {
            NativeFunction.returningInt(NativeFunction.libc(), "unsetenv", ADDRESS)
                    .call(arena.allocateFrom(name));
        }
    }

    /** Loads a library for the rest of the process. The flags, which Java's own loading has no way to give, count on Linux. */
    public static Optional<SymbolLookup> load(String library, int flags) {
        if (System.getProperty("os.name").equals("Linux")) {
            try (Arena arena = Arena.ofConfined()) {
                NativeFunction.of(NativeFunction.libc(), "dlopen", FunctionDescriptor.of(JAVA_LONG, ADDRESS, JAVA_INT))
                        .call(arena.allocateFrom(library), flags);
            }
        }
        return NativeFunction.library(library);
    }
}
