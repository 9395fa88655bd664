package spmvm.bench.baseline;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import spmvm.support.SystemFiles;

/** Sees which threads a library really runs a product on, and where these may run. */
final class ThreadWatch {

    private static final Duration LONGEST_WAIT = Duration.ofSeconds(2);
    private static final Path SELF = Path.of("/proc/thread-self");

    private record Task(Path folder, boolean running, String cpus, String switches) {}

    private ThreadWatch() {}

    private static String field(String status, String name) {
        return SystemFiles.fields(status, name).findFirst().orElse("");
    }

    /** A library's threads keep the name of the one that started them, while the JVM names its own. */
    private static List<Task> namesakes() {
        String own = SystemFiles.read(SELF.resolve("status")).orElse("");
        List<Task> tasks = new ArrayList<>();
        for (Path folder : SystemFiles.list(Path.of("/proc/self/task"), "\\d+")) {
            String status = SystemFiles.read(folder.resolve("status")).orElse("");
            if (field(status, "Name").equals(field(own, "Name"))
                    && !field(status, "Pid").equals(field(own, "Pid"))) {
                boolean running = field(status, "State").startsWith("R");
                String cpus = field(status, "Cpus_allowed_list");
                tasks.add(new Task(folder, running, cpus, field(status, "voluntary_ctxt_switches")));
            }
        }
        return tasks;
    }

    private static List<Task> onceAsleep() {
        long deadline = System.nanoTime() + LONGEST_WAIT.toNanos();
        while (true) {
            List<Task> tasks = namesakes();
            if (tasks.stream().noneMatch(Task::running) || System.nanoTime() > deadline) {
                return tasks;
            }
            LockSupport.parkNanos(OpenMp.SPIN_TIME.toNanos());
        }
    }

    /** For each thread that some work wakes beside the caller, the CPUs that it may use. */
    static List<List<Integer>> helpersOf(Runnable work) {
        List<Task> before = onceAsleep();
        work.run();
        return onceAsleep().stream()
                .filter(task -> task.running() || !before.contains(task))
                .map(task -> SystemFiles.expandList(task.cpus()))
                .toList();
    }

    /** How the helpers differ from those of our own team on these CPUs, of which the caller has the first. */
    static Optional<String> difference(List<List<Integer>> helpers, List<Integer> cpus) {
        if (helpers.size() + 1 != cpus.size()) {
            return Optional.of("ran on " + (helpers.size() + 1) + (helpers.isEmpty() ? " thread" : " threads")
                    + " in place of " + cpus.size());
        }
        return Set.copyOf(helpers).equals(cpus.stream().skip(1).map(List::of).collect(Collectors.toSet()))
                ? Optional.empty()
                : Optional.of("ran on threads that are not pinned as ours are");
    }
}
