package spmvm.machine.host;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import spmvm.support.SystemFiles;

/**
 * Waits for the JIT between samples. A compiler at work takes a core from the kernel, whatever it compiles, and can halve
 * the speed of a team that needs every core. Where the system does not show threads, this never waits.
 */
public final class JitWatch {
    /** How the names of the compilers' threads end, as the system has cut them. */
    static final String THREAD_NAME = " CompilerThre";

    private static final Duration PAUSE = Duration.ofMillis(2);

    private final List<Path> compilerStates;
    private long patienceNanos;

    /**
     * @param threads a folder like {@code /proc/self/task}
     * @param patience for all waits together
     */
    public JitWatch(Path threads, Duration patience) {
        compilerStates = SystemFiles.list(threads, "\\d+").stream()
                .map(thread -> thread.resolve("stat"))
                .filter(stat -> read(stat).contains(THREAD_NAME + ")"))
                .toList();
        patienceNanos = patience.toNanos();
    }

    public void awaitRest() {
        while (patienceNanos > 0 && isCompiling()) {
            long start = System.nanoTime();
            LockSupport.parkNanos(PAUSE.toNanos());
            patienceNanos -= System.nanoTime() - start;
        }
    }

    /** Plain code, since whatever runs often here gives the JIT new work. */
    public boolean isCompiling() {
        for (Path stat : compilerStates) {
            // The thread's state follows its name, which stands in brackets.
            if (read(stat).contains(") R ")) {
                return true;
            }
        }
        return false;
    }

    private static String read(Path stat) {
        return SystemFiles.read(stat).orElse("");
    }
}
