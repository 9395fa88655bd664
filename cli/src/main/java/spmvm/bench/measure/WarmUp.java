package spmvm.bench.measure;

import com.sun.management.ThreadMXBean;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Predicate;
import spmvm.kernel.Kernel;
import spmvm.kernel.Warning;
import spmvm.machine.host.JitWatch;
import spmvm.timing.Batches;

/**
 * What running a kernel until its speed settled has shown.
 *
 * @param warning why its figure may still be too low
 */
public record WarmUp(Batches batches, Optional<Warning> warning) {
    private static final double WINDOW_SECONDS = 0.015;
    private static final int QUIET_WINDOWS = 4;
    /** Vector code that is not yet compiled allocates megabytes in a window; the timing code itself, a few kilobytes. */
    private static final long QUIET_BYTES = 128 * 1024;
    /** Under MPI each product is a batch of its own for the team. */
    private static final long QUIET_BYTES_PER_PRODUCT = 1024;

    /** After this long, compilations are taken to be of other code. */
    private static final double COMPILER_PATIENCE_SECONDS = 1.5;

    /** No loop is optimised in this time, while the small methods around it keep coming. */
    private static final long TRIFLING_COMPILER_MILLIS = 3;

    private static final double GIVE_UP_SECONDS = 8;
    /**
     * Vector code counts as uncompiled only after this many entries, far more than the JIT needs. A slow or busy
     * machine takes longer over them.
     */
    private static final long ENTRIES_TO_COMPILE = 20_000_000;

    /** The overhead of a call, counted in entries. */
    private static final long ENTRIES_PER_CALL = 200;

    /**
     * Runs windows of products until it is quiet: no compilation, no allocation and no gain in speed. Java code needs four
     * such windows in a row or 0.12 s of them, and other code one.
     *
     * @param entries this process's. Uncompiled vector code allocates for each of them, and MPI's calls do not.
     * @param ends is told after each window whether this kernel is done, and decides
     */
    public static WarmUp of(Kernel kernel, long entries, Predicate<Boolean> ends) {
        double best = Double.POSITIVE_INFINITY;
        double elapsed = 0;
        double quietSeconds = 0;
        int quietWindows = 0;
        double uncompiledEntries = 0;
        int uncompiledWindows = 0;
        JitWatch jit = new JitWatch(Path.of("/proc/self/task"), Duration.ZERO);
        for (int batch = 1, windows = 1; ; windows++) {
            long compiling = compilerMillis();
            long allocated = allocatedBytes();
            long start = System.nanoTime();
            double seconds = Math.max(1e-9, kernel.run(batch));
            // The job may have been suspended meanwhile.
            elapsed += Math.min(GIVE_UP_SECONDS / QUIET_WINDOWS, (System.nanoTime() - start) * 1e-9);
            boolean allocates = kernel.isJitCompiled()
                    && allocatedBytes() - allocated > QUIET_BYTES + batch * (QUIET_BYTES_PER_PRODUCT + entries / 4);
            boolean compiles =
                    compilerMillis() > compiling + TRIFLING_COMPILER_MILLIS && elapsed < COMPILER_PATIENCE_SECONDS;
            boolean fullWindow = seconds > WINDOW_SECONDS / 2 || batch == Batches.MOST_PRODUCTS;
            boolean quiet = fullWindow && !allocates && !compiles && seconds / batch > 0.8 * best;
            quietWindows = quiet ? quietWindows + 1 : 0;
            quietSeconds = quiet ? quietSeconds + seconds : 0;
            best = Math.min(best, seconds / batch);
            boolean settled = quietWindows >= QUIET_WINDOWS
                    || quietSeconds > 2 * QUIET_WINDOWS * WINDOW_SECONDS
                    || (quiet && !kernel.isJitCompiled());
            uncompiledEntries += allocates ? (double) batch * (entries + ENTRIES_PER_CALL) : 0;
            uncompiledWindows =
                    allocates && compilerMillis() == compiling && !jit.isCompiling() ? uncompiledWindows + 1 : 0;
            boolean staysUncompiled = uncompiledEntries > ENTRIES_TO_COMPILE && uncompiledWindows > QUIET_WINDOWS;
            Batches batches = new Batches(kernel::run, seconds / batch);
            if (ends.test(settled
                    || (elapsed > GIVE_UP_SECONDS && windows > QUIET_WINDOWS && (staysUncompiled || !allocates)))) {
                String slow =
                        "the JIT did not compile this kernel to vector instructions, so it is slow; try another --kernel";

                Optional<Warning> warning = allocates ? Optional.of(Warning.Kind.SLOW_CODE.of(slow)) : Optional.empty();
                return new WarmUp(batches, warning);
            }
            batch = (int) Math.min(16L * batch, batches.countFor(WINDOW_SECONDS));
        }
    }

    private static long compilerMillis() {
        CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
        return compiler == null ? 0 : compiler.getTotalCompilationTime();
    }

    /** What all threads have allocated so far. */
    public static long allocatedBytes() {
        return ManagementFactory.getThreadMXBean() instanceof ThreadMXBean threads
                ? threads.getTotalThreadAllocatedBytes()
                : 0;
    }
}
