package spmvm.support;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The process's signal handlers at one moment. The JVM raises SIGSEGV on purpose, for safepoints and null checks, so a
 * library that installs its own handler kills it sooner or later. The LLVM in OpenCL drivers and MPI's UCX both do.
 */
public final class SignalHandlers {
    private static final int LAST_STANDARD_SIGNAL = 31;
    /** More than a {@code struct sigaction} takes anywhere; its content is never looked at. */
    private static final long ACTION_BYTES = 256;

    private final List<MemorySegment> actions = new ArrayList<>();
    private final @Nullable NativeFunction sigaction;

    private SignalHandlers() {
        sigaction = NativeFunction.libc().find("sigaction").isEmpty()
                ? null
                : NativeFunction.returningInt(NativeFunction.libc(), "sigaction", JAVA_INT, ADDRESS, ADDRESS);
        for (int signal = 1; sigaction != null && signal <= LAST_STANDARD_SIGNAL; signal++) {
            actions.add(Arena.ofAuto().allocate(ACTION_BYTES, Long.BYTES));
            sigaction.call(signal, MemorySegment.NULL, actions.getLast());
        }
    }

    /** Runs code that may install handlers, and then puts back those from before. */
    public static <T> T keptAcross(Supplier<T> code) {
        SignalHandlers before = new SignalHandlers();
        try {
            return code.get();
        } finally {
            before.restore();
        }
    }

    private void restore() {
        for (int signal = 1; sigaction != null && signal <= actions.size(); signal++) {
            sigaction.call(signal, actions.get(signal - 1), MemorySegment.NULL);
        }
    }
}
