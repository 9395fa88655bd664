package spmvm.machine.host;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import spmvm.cpu.Affinity;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.VectorHardware;
import spmvm.cpu.team.Caches;
import spmvm.cpu.team.CpuMask;
import spmvm.cpu.team.Topology;

/** What the operating system says of the machine. */
public final class Host {

    private Host() {}

    public static MachineInfo describe() {
        long memory =
                ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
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

    /** Lets teams of these sizes take idle CPUs first. It has no effect once the process has asked for its CPUs. */
    public static void preferIdleCpus(List<Integer> teamSizes) {
        if (teamSizes.stream().anyMatch(size -> size < Runtime.getRuntime().availableProcessors())) {
            CpuMask.putLast(BusyCpus.HERE::now);
        }
    }

    /** The CPUs that a team of this size is pinned to. */
    public static List<Integer> teamCpus(int threads) {
        return Affinity.allowedCpus().stream().limit(threads).toList();
    }

    public static int numaNodes(List<Integer> cpus) {
        return (int)
                Math.max(1, cpus.stream().map(Topology.HERE::node).distinct().count());
    }

    /** What the system says of the last-level caches of a team of this size. */
    public static Caches caches(int threads) {
        return Caches.reported(Topology.HERE, teamCpus(threads));
    }
}
