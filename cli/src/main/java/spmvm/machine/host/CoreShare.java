package spmvm.machine.host;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.cpu.team.ThreadTeam;
import spmvm.support.SystemFiles;

/**
 * Measures how much of the time in which they had work the multiplying threads really had a core. Linux counts how long
 * each thread has run and has waited for one. Neither count grows while a job is suspended.
 */
public final class CoreShare {
    /** A thread with less than this part of the busiest one's work does not multiply. */
    private static final double LEAST_WORK = 0.1;

    private final long stretchNanos;
    private final List<Path> threads;
    /** Time that goes to our own JIT is not another's work, and the batches mostly wait until it rests. */
    private final List<Path> compilers;

    private final List<Double> shares = new ArrayList<>();
    /** For each thread, in the stretch so far. */
    private final long[] running;

    private final long[] waiting;
    private long nanosInStretch;

    /** In nanoseconds. */
    record Times(long running, long waiting) {
        static final Times NONE = new Times(0, 0);
    }

    /** It watches this process and the hosts of its plug-ins, in stretches of at least this length. */
    public CoreShare(double stretchSeconds) {
        stretchNanos = (long) (1e9 * stretchSeconds);
        // A library's threads keep the name of the one that started them, while the JVM names its own.
        List<String> starters = List.of(nameOf(Path.of("/proc/thread-self")), nameOf(Path.of("/proc/self")));
        List<Path> all = Stream.concat(
                        Stream.of(ProcessHandle.current()),
                        ProcessHandle.current().descendants())
                .flatMap(process -> SystemFiles.list(Path.of("/proc/" + process.pid() + "/task"), "\\d+").stream())
                .toList();
        threads = all.stream()
                .filter(thread ->
                        starters.contains(nameOf(thread)) || nameOf(thread).startsWith(ThreadTeam.THREAD_NAME))
                .toList();
        compilers = all.stream()
                .filter(thread -> nameOf(thread).endsWith(JitWatch.THREAD_NAME))
                .toList();
        running = new long[threads.size()];
        waiting = new long[threads.size()];
    }

    private static String nameOf(Path thread) {
        return SystemFiles.read(thread.resolve("comm")).orElse("");
    }

    /** Plain code, since whatever runs often here gives the JIT new work. */
    static Times timesOf(Path thread) {
        String[] fields =
                SystemFiles.read(thread.resolve("schedstat")).orElse("").split(" ", -1);
        return fields.length < 2 ? Times.NONE : new Times(Long.parseLong(fields[0]), Long.parseLong(fields[1]));
    }

    /** Runs some batches, and counts what the threads got meanwhile. */
    public void during(Runnable batches) {
        long compiledBefore = nanosCompiling();
        Times[] before = new Times[threads.size()];
        Arrays.setAll(before, thread -> timesOf(threads.get(thread)));
        long start = System.nanoTime();
        batches.run();
        nanosInStretch += System.nanoTime() - start;
        long compiling = Math.max(0, nanosCompiling() - compiledBefore);
        for (int thread = 0; thread < before.length; thread++) {
            Times after = timesOf(threads.get(thread));
            // A thread that has ended has no times any more.
            running[thread] += Math.max(0, after.running - before[thread].running);
            waiting[thread] += Math.max(0, after.waiting - before[thread].waiting - compiling);
        }
        if (nanosInStretch >= stretchNanos) {
            endStretch();
        }
    }

    private long nanosCompiling() {
        long nanos = 0;
        for (Path compiler : compilers) {
            nanos += timesOf(compiler).running;
        }
        return nanos;
    }

    private void endStretch() {
        IntToLongFunction wanted = thread -> running[thread] + waiting[thread];
        long most = IntStream.range(0, running.length).mapToLong(wanted).max().orElse(0);
        IntStream.range(0, running.length)
                .filter(thread -> wanted.applyAsLong(thread) > LEAST_WORK * most)
                .mapToDouble(thread -> (double) running[thread] / wanted.applyAsLong(thread))
                .min()
                .ifPresent(shares::add);
        Arrays.fill(running, 0);
        Arrays.fill(waiting, 0);
        nanosInStretch = 0;
    }

    /** The median over the stretches of the share of the thread that got least. Empty if the system does not count it. */
    public OptionalDouble finish() {
        if (shares.isEmpty()) {
            endStretch();
        }
        return shares.stream()
                .mapToDouble(Double::doubleValue)
                .sorted()
                .skip(shares.size() / 2)
                .findFirst();
    }
}
