package spmvm.bench.selftest;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import spmvm.cpu.Affinity;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.team.ThreadTeam;
import spmvm.input.generate.GeneratedMatrix;
import spmvm.kernel.Kernel;
import spmvm.machine.host.Host;
import spmvm.machine.host.LoadTimings;
import spmvm.machine.host.TrustedCounters;
import spmvm.machine.io.Text;
import spmvm.matrix.CrsMatrix;
import spmvm.support.SystemFiles;
import spmvm.support.UnavailableException;

/** Checks what the figures rest on: clocks, counters, pinning and page placement. */
final class MachineChecks {
    private static final String AREA = "machine";
    private static final Duration WORK = Duration.ofMillis(20);
    private static final double LEAST_LOCAL_SHARE = 0.9;

    private MachineChecks() {}

    /** Those whose names are wanted. */
    static List<Check> run(CpuBackend cpu, LoadTimings loads, Predicate<String> wanted) {
        Map<String, Supplier<Check>> all = new LinkedHashMap<>();
        all.put("counters", () -> verdict("counters", true, TrustedCounters.describe()));
        all.put("timed loads", () -> verdict("timed loads", true, loads.describe()));
        all.put("clock", MachineChecks::clock);
        all.put("pinning", MachineChecks::pinning);
        all.put("placement", () -> placement(cpu));
        all.keySet().removeIf(subject -> !wanted.test(AREA + " " + subject));
        List<Check> checks = new ArrayList<>();
        all.forEach((subject, check) -> {
            try {
                checks.add(check.get());
            } catch (UnavailableException missing) {
                checks.add(new Check(AREA, subject, Check.Status.UNAVAILABLE, missing.reason()));
            }
        });
        return checks;
    }

    private static Check verdict(String subject, boolean good, String detail) {
        return new Check(AREA, subject, good ? Check.Status.PASSED : Check.Status.WARNING, detail);
    }

    /** The threads wait in turn, on one core, so a clock that misses any of them shows too little. */
    private static Check clock() {
        int threads = 3;
        try (ThreadTeam team =
                new ThreadTeam(threads, Affinity.allowedCpus().stream().limit(1).toList())) {
            long start = System.currentTimeMillis();
            double timed = team.run(List.of(_ -> waitInTurn()), 1);
            double passed = (System.currentTimeMillis() - start + 2) * 1e-3;
            long work = threads * WORK.toMillis();
            String text = "%d ms of work were timed as %.1f ms, within %.0f ms of the calendar's clock";
            return verdict(
                    "clock",
                    timed >= work * 1e-3 && timed <= passed,
                    Text.format(text, work, 1e3 * timed, 1e3 * passed));
        }
    }

    private static synchronized void waitInTurn() {
        for (long end = System.nanoTime() + WORK.toNanos(); System.nanoTime() < end; ) {
            Thread.onSpinWait();
        }
    }

    private static Check pinning() {
        List<Integer> cpus = Affinity.allowedCpus();
        if (cpus.isEmpty()) {
            throw new UnavailableException("threads are pinned on Linux only");
        }
        boolean[] pinned = new boolean[cpus.size()];
        try (ThreadTeam team = new ThreadTeam(cpus.size(), cpus)) {
            team.run(thread ->
                    pinned[thread] = SystemFiles.field(Path.of("/proc/thread-self/status"), "Cpus_allowed_list")
                            .equals(cpus.get(thread).toString()));
        }
        long count = IntStream.range(0, pinned.length)
                .filter(thread -> pinned[thread])
                .count();
        return verdict(
                "pinning", count == cpus.size(), count + " of " + cpus.size() + " threads are confined to their CPU");
    }

    /** Each thread gets several huge pages, since it can own only whole ones. */
    private static Check placement(CpuBackend cpu) {
        int nodes = Host.numaNodes(Affinity.allowedCpus());
        CrsMatrix matrix = new GeneratedMatrix(
                        GeneratedMatrix.PREFIX + "dense:cols=1000,n=" + (nodes == 1 ? 1000 : 8000 * nodes))
                .load()
                .matrix();
        try (Kernel kernel = cpu.prepare(matrix)) {
            kernel.run(1);
            double share = kernel.localShare()
                    .orElseThrow(() -> new UnavailableException("the system does not say where pages lie"));
            String detail = Text.format("%.0f%% of the pages lie on their thread's node, of %d", 100 * share, nodes);
            return verdict("placement", share >= LEAST_LOCAL_SHARE, detail);
        }
    }
}
