package spmvm.bench.baseline;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.time.Duration;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import spmvm.cpu.Affinity;
import spmvm.support.NativeLibrary;
import spmvm.support.UnavailableException;

/** An OpenMP runtime whose threads are pinned as ours are, and spin only briefly after a product. */
public final class OpenMp {
    /** Its threads spin about this long, and then sleep. */
    static final Duration SPIN_TIME = Duration.ofMillis(2);

    /** GNU OpenMP counts its spinning in rounds, and these take less than {@link #SPIN_TIME} on current cores. */
    private static final int SPIN_ROUNDS = 40_000;

    private static boolean variablesCleared;

    /** Empty for a library that has no threads, or starts its own. */
    private final Optional<NativeLibrary> runtime;

    /** The runtime that a library is, or is linked with. */
    public OpenMp(NativeLibrary library) {
        runtime = Optional.of(library).filter(own -> own.has("GOMP_parallel"));
    }

    /** Loads a library, after setting the variables that pin the threads of GNU's runtime. LLVM's and Intel's follow these too. */
    public static <T> T loadingPinned(Supplier<T> load) {
        clearVariables();
        NativeLibrary.setVariable("GOMP_CPU_AFFINITY", cpuList());
        NativeLibrary.setVariable("GOMP_SPINCOUNT", Integer.toString(SPIN_ROUNDS));
        NativeLibrary.setVariable("KMP_BLOCKTIME", Long.toString(SPIN_TIME.toMillis()));
        return keepingAffinity(load);
    }

    /** The allowed CPUs as a list for the runtime's variables. Throws {@link UnavailableException} if there are none to name. */
    static String cpuList() {
        if (Affinity.allowedCpus().isEmpty()) {
            throw new UnavailableException("baselines and plug-ins need Linux");
        }
        return Affinity.allowedCpus().stream().map(String::valueOf).collect(Collectors.joining(","));
    }

    /** Call this before a runtime is loaded. What a job script has set must not change a baseline's team. */
    static synchronized void clearVariables() {
        // Only once: a runtime may read what was set for it long after it is loaded.
        if (!variablesCleared) {
            System.getenv().keySet().stream()
                    .filter(name ->
                            name.matches("(G?OMP|KMP)_(?!STACKSIZE|DISPLAY).*|(MKL|RSB)_.*(NUM_THREADS|DYNAMIC)"))
                    .forEach(NativeLibrary::unsetVariable);
            variablesCleared = true;
        }
    }

    /** Makes a call after which the caller's affinity is as before. OpenMP pins the thread that first uses it. */
    static <T> T keepingAffinity(Supplier<T> call) {
        try {
            return call.get();
        } finally {
            new Affinity(Affinity.allowedCpus()).apply();
        }
    }

    /**
     * Makes a call as the first of {@code threads} threads, on the first CPU. Without a runtime it gets the team's
     * CPUs, which the threads that it starts inherit.
     */
    public <T> T leading(int threads, Supplier<T> call) {
        return keepingAffinity(() -> {
            runtime.ifPresent(own -> own.call("omp_set_num_threads", threads));
            new Affinity(Affinity.allowedCpus().stream()
                            .limit(runtime.isPresent() ? 1 : threads)
                            .toList())
                    .apply();
            return call.get();
        });
    }

    /**
     * Readies some work for each of {@code shares} threads. The result does all of it on the runtime's own team, and
     * lasts as long as the arena.
     */
    Runnable onTeam(int shares, IntConsumer work, Arena arena) {
        if (runtime.isEmpty() || shares == 1) {
            return () -> IntStream.range(0, shares).forEach(work);
        }
        MethodHandle number = runtime.get().bind("omp_get_thread_num");
        MethodHandle count = runtime.get().bind("omp_get_num_threads");
        Runnable ownShares = () -> {
            for (int share = NativeLibrary.invoke(number); share < shares; share += NativeLibrary.invoke(count)) {
                work.accept(share);
            }
        };
        MethodHandle body;
        try {
            body = MethodHandles.publicLookup()
                    .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
                    .bindTo(ownShares);
        } catch (ReflectiveOperationException impossible) {
            throw NativeLibrary.unexpected(impossible);
        }
        MemorySegment function = Linker.nativeLinker().upcallStub(body, FunctionDescriptor.ofVoid(), arena);
        MethodHandle region = runtime.get().bind("GOMP_parallel", function, MemorySegment.NULL, shares, 0);
        return () -> NativeLibrary.invoke(region);
    }

    /** Times some work. The team is awake when the clock starts, as ours is, and asleep when this returns. */
    public double time(int threads, Runnable work) {
        double seconds = leading(threads, () -> {
            runtime.ifPresent(own ->
                    own.call("GOMP_parallel", NativeLibrary.LIBC.address("getpid"), MemorySegment.NULL, threads, 0));
            long start = System.nanoTime();
            work.run();
            return (System.nanoTime() - start) * 1e-9;
        });
        long asleep = System.nanoTime() + SPIN_TIME.toNanos() * 3 / 2;
        while (System.nanoTime() < asleep) {
            Thread.onSpinWait();
        }
        return seconds;
    }
}
