package spmvm.cpu;

import java.util.List;
import spmvm.cpu.team.CpuMask;
import spmvm.cpu.team.Topology;

/** Binds threads to CPUs on Linux. Elsewhere there are no CPUs to name, and threads stay unpinned. */
public final class Affinity {
    private final CpuMask mask;

    /** For these CPUs, by the numbers that Linux gives them. */
    public Affinity(List<Integer> cpus) {
        mask = new CpuMask(cpus);
    }

    /** The CPUs of the process's mask: one of each core first, then their SMT siblings. Empty if not known. */
    public static List<Integer> allowedCpus() {
        return CpuMask.allowedCpus();
    }

    /** The allowed CPUs of one of several processes that have the same mask: whole cores of one node where possible. */
    public static List<Integer> share(int process, int processes) {
        return Topology.HERE.share(allowedCpus(), process, processes);
    }

    /** Confines the calling thread to these CPUs. Returns false if the system refuses. */
    public boolean apply() {
        return mask.apply();
    }
}
