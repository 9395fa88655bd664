package spmvm.cpu.team;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import spmvm.support.NativeLibrary;
import spmvm.support.SystemFiles;

/** Binds threads to CPUs on Linux. Elsewhere there are no CPUs to name, and threads stay unpinned. */
public final class CpuMask {
    private static final long MASK_BYTES = 1024;

    /** Tells a child process which CPUs its parent takes last. */
    private static final String BUSY_PROPERTY = "spmvm.busyCpus";

    /** It is settled on first use, since libraries pin their threads by it only once. */
    private static @Nullable List<Integer> allowed;

    private final MemorySegment mask = Arena.ofAuto().allocate(MASK_BYTES, Long.BYTES);

    /** Linked on first use, so that merely listing CPUs makes no native call. */
    private static final class Native {
        static final FunctionDescriptor SIGNATURE = FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_LONG, ADDRESS);
        static final MethodHandle SET_AFFINITY = NativeLibrary.LIBC.link("sched_setaffinity", SIGNATURE);
        static final MethodHandle GET_AFFINITY = NativeLibrary.LIBC.link("sched_getaffinity", SIGNATURE);
    }

    public CpuMask(List<Integer> cpus) {
        for (int cpu : cpus) {
            mask.setAtIndex(
                    JAVA_LONG,
                    cpu / Long.SIZE,
                    mask.getAtIndex(JAVA_LONG, cpu / Long.SIZE) | (1L << (cpu % Long.SIZE)));
        }
    }

    /** The CPUs of the process's mask: one of each core first, then their SMT siblings. Empty if not known. */
    public static synchronized List<Integer> allowedCpus() {
        if (allowed == null) {
            allowed = readAllowed();
        }
        return allowed;
    }

    /** Puts some CPUs at the end of {@link #allowedCpus}, unless their order is settled already. */
    public static synchronized void putLast(Supplier<Set<Integer>> busy) {
        if (allowed == null) {
            System.setProperty(
                    BUSY_PROPERTY, busy.get().stream().map(String::valueOf).collect(Collectors.joining(",")));
        }
    }

    /** The JVM flag that gives a child process the same order of CPUs. */
    public static String flagForChild() {
        return "-D" + BUSY_PROPERTY + "=" + System.getProperty(BUSY_PROPERTY, "");
    }

    private static List<Integer> readAllowed() {
        List<Integer> ofMask =
                SystemFiles.expandList(SystemFiles.field(Path.of("/proc/self/status"), "Cpus_allowed_list"));
        // A mask may name CPUs that are not online.
        List<Integer> online = Topology.HERE.online();
        return Topology.HERE.bindingOrder(
                ofMask.stream()
                        .filter(cpu -> online.isEmpty() || online.contains(cpu))
                        .toList(),
                SystemFiles.expandList(System.getProperty(BUSY_PROPERTY, "")));
    }

    /** Takes over the calling thread's mask. If the system refuses, this one stays as it was. */
    void copyFromCaller() {
        try {
            int _ = (int) Native.GET_AFFINITY.invokeExact(0, MASK_BYTES, mask);
        } catch (Throwable failure) {
            throw NativeLibrary.unexpected(failure);
        }
    }

    /** Confines every thread of the process, and so those that they will start. */
    public void applyToProcess() {
        SystemFiles.list(Path.of("/proc/self/task"), "\\d+")
                .forEach(task -> applyTo(Integer.parseInt(task.getFileName().toString())));
    }

    /** Confines the calling thread to these CPUs. Returns false if the system refuses. */
    public boolean apply() {
        return applyTo(0);
    }

    private boolean applyTo(int thread) {
        try {
            return (int) Native.SET_AFFINITY.invokeExact(thread, MASK_BYTES, mask) == 0;
        } catch (Throwable failure) {
            throw NativeLibrary.unexpected(failure);
        }
    }
}
