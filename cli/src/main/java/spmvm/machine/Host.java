package spmvm.machine;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import spmvm.cpu.Affinity;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.VectorHardware;
import spmvm.cpu.team.Topology;
import spmvm.result.MachineInfo;
import spmvm.support.Sizes;
import spmvm.support.SystemFiles;

/** What the operating system says of the machine. */
public final class Host {
    private static final Path CPUS = Path.of("/sys/devices/system/cpu");

    private Host() {}

    public static MachineInfo describe() {
        long memory =
                ManagementFactory.getOperatingSystemMXBean() instanceof com.sun.management.OperatingSystemMXBean system
                        ? system.getTotalMemorySize()
                        : 0;
        return new MachineInfo(
                CpuBackend.processorName(),
                Runtime.getRuntime().availableProcessors(),
                numaNodes(Affinity.allowedCpus()),
                VectorHardware.detect().bits(),
                memory == 0 ? null : memory,
                System.getProperty("os.name") + " " + System.getProperty("os.version"),
                System.getProperty("os.arch"),
                System.getProperty("java.vm.name") + " " + Runtime.version(),
                ManagementFactory.getRuntimeMXBean().getInputArguments());
    }

    /** The CPUs that a team of this size is pinned to. */
    public static List<Integer> teamCpus(int threads) {
        return Affinity.allowedCpus().stream().limit(threads).toList();
    }

    public static int numaNodes(List<Integer> cpus) {
        return (int)
                Math.max(1, cpus.stream().map(Topology.HERE::node).distinct().count());
    }

    /** The sum of the last-level caches that these CPUs use, or 0 if the system does not say. */
    public static long reportedCacheBytes(List<Integer> cpus) {
        Map<String, Long> bytesBySharers = new HashMap<>();
        for (int cpu : cpus) {
            List<Path> levels = SystemFiles.list(CPUS.resolve("cpu" + cpu + "/cache"), "index\\d");
            if (!levels.isEmpty()) {
                long bytes = SystemFiles.read(levels.getLast().resolve("size"))
                        .map(Sizes::parse)
                        .orElse(0L);
                bytesBySharers.put(
                        SystemFiles.read(levels.getLast().resolve("shared_cpu_list"))
                                .orElse(""),
                        bytes);
            }
        }
        return bytesBySharers.values().stream().mapToLong(Long::longValue).sum();
    }
}
