package spmvm.machine.host;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import spmvm.support.SystemFiles;

/** Finds the CPUs that other processes keep busy, from a folder laid out as Linux's {@code /proc}. */
record BusyCpus(Path proc) {
    static final BusyCpus HERE = new BusyCpus(Path.of("/proc"));

    /** The system counts idle time in ticks of this length. */
    private static final long TICK_NANOS = 10_000_000;
    /** A busy loop gets about half of a core that one of our own threads uses too. */
    private static final double BUSY_SHARE = 0.35;
    /** In a thread's {@code stat}, counted from the field after its name. */
    private static final int FIELD_OF_CPU = 36;

    /** For each CPU the ticks in which it worked, and for each of our threads the nanoseconds in which it ran. */
    record Reading(Map<Integer, Long> workedTicks, Map<Path, Long> ownNanos) {}

    Reading read() {
        Map<Integer, Long> worked = new HashMap<>();
        SystemFiles.read(proc.resolve("stat"))
                .orElse("")
                .lines()
                .filter(line -> line.matches("cpu\\d+ .*"))
                .map(line -> line.split(" +"))
                // The first three times are those of users' code, of nice code and of the system.
                .forEach(fields -> worked.put(
                        Integer.parseInt(fields[0].substring("cpu".length())),
                        Stream.of(fields)
                                .skip(1)
                                .limit(3)
                                .mapToLong(Long::parseLong)
                                .sum()));
        Map<Path, Long> own = new HashMap<>();
        for (Path thread : SystemFiles.list(proc.resolve("self/task"), "\\d+")) {
            own.put(thread, CoreShare.timesOf(thread).running());
        }
        return new Reading(worked, own);
    }

    /** Those that were busy in the time since a reading. What our own threads did is put down to the CPU that each is on now. */
    Set<Integer> since(Reading before, long nanos) {
        Reading now = read();
        Map<Integer, Long> ofOthers = new HashMap<>();
        now.workedTicks()
                .forEach((cpu, ticks) -> ofOthers.put(
                        cpu, TICK_NANOS * (ticks - before.workedTicks().getOrDefault(cpu, ticks))));
        now.ownNanos()
                .forEach((thread, ran) -> SystemFiles.read(thread.resolve("stat"))
                        .map(stat -> Integer.parseInt(
                                stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1)[FIELD_OF_CPU]))
                        .ifPresent(cpu ->
                                ofOthers.merge(cpu, before.ownNanos().getOrDefault(thread, 0L) - ran, Long::sum)));
        return ofOthers.entrySet().stream()
                .filter(cpu -> cpu.getValue() > BUSY_SHARE * nanos)
                .map(Map.Entry::getKey)
                .collect(Collectors.toSet());
    }

    /** Watches for a few ticks. */
    Set<Integer> now() {
        Reading before = read();
        long start = System.nanoTime();
        LockSupport.parkNanos(6 * TICK_NANOS);
        return since(before, System.nanoTime() - start);
    }
}
