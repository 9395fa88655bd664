package spmvm.machine.host;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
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
    private final List<Double> shares = new ArrayList<>();
    private Map<Path, Times> atLastReading;
    private long lastReadingNanos;

    /** In nanoseconds. */
    record Times(long running, long waiting) {
        long wanted() {
            return running + waiting;
        }
    }

    /** It watches this process and the hosts of its plug-ins, in stretches of at least this length. */
    public CoreShare(double stretchSeconds) {
        stretchNanos = (long) (1e9 * stretchSeconds);
        // A library's threads keep the name of the one that started them, while the JVM names its own.
        List<String> starters = List.of(nameOf(Path.of("/proc/thread-self")), nameOf(Path.of("/proc/self")));
        threads = Stream.concat(
                        Stream.of(ProcessHandle.current()),
                        ProcessHandle.current().descendants())
                .flatMap(process -> SystemFiles.list(Path.of("/proc/" + process.pid() + "/task"), "\\d+").stream())
                .filter(thread ->
                        starters.contains(nameOf(thread)) || nameOf(thread).startsWith(ThreadTeam.THREAD_NAME))
                .toList();
        atLastReading = read();
        lastReadingNanos = System.nanoTime();
    }

    private static String nameOf(Path thread) {
        return SystemFiles.read(thread.resolve("comm")).orElse("");
    }

    static Optional<Times> timesOf(Path thread) {
        return SystemFiles.read(thread.resolve("schedstat"))
                .map(text -> text.split(" "))
                .filter(fields -> fields.length > 1)
                .map(fields -> new Times(Long.parseLong(fields[0]), Long.parseLong(fields[1])));
    }

    private Map<Path, Times> read() {
        Map<Path, Times> all = new HashMap<>();
        threads.forEach(thread -> timesOf(thread).ifPresent(times -> all.put(thread, times)));
        return all;
    }

    /** Call this between batches. It ends a stretch if that is long enough. */
    public void look() {
        if (System.nanoTime() - lastReadingNanos >= stretchNanos) {
            endStretch();
        }
    }

    private void endStretch() {
        Map<Path, Times> now = read();
        List<Times> spent = new ArrayList<>();
        now.forEach((thread, times) -> {
            Times before = atLastReading.getOrDefault(thread, times);
            spent.add(new Times(times.running - before.running, times.waiting - before.waiting));
        });
        long most = spent.stream().mapToLong(Times::wanted).max().orElse(0);
        spent.stream()
                .filter(times -> times.wanted() > LEAST_WORK * most)
                .mapToDouble(times -> (double) times.running / times.wanted())
                .min()
                .ifPresent(shares::add);
        atLastReading = now;
        lastReadingNanos = System.nanoTime();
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
