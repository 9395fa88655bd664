package spmvm.cpu;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.MemoryStreams;
import spmvm.matrix.SparseMatrix;
import spmvm.support.SystemFiles;

/** Multi-threaded Vector API kernels. Where vectors cannot run at speed, scalar kernels run and carry a warning. */
public final class CpuBackend implements Backend {
    private final VectorHardware hardware = VectorHardware.detect();
    private final List<Integer> cpus;
    private final Map<Integer, ThreadTeam> teamsBySize = new HashMap<>();

    /** Pins threads within the process's affinity mask. */
    public CpuBackend() {
        this(Affinity.allowedCpus());
    }

    /** Pins threads to these CPUs in turn; with none, not at all. */
    public CpuBackend(List<Integer> cpus) {
        this.cpus = List.copyOf(cpus);
    }

    /** The processor's model name, or failing that its architecture. */
    public static String processorName() {
        return SystemFiles.read(Path.of("/proc/cpuinfo"))
                .orElse("")
                .lines()
                .filter(line -> line.startsWith("model name"))
                .map(line -> line.substring(line.indexOf(':') + 1).strip())
                .findFirst()
                .orElse(System.getProperty("os.arch"));
    }

    @Override
    public String device() {
        return processorName();
    }

    public VectorHardware hardware() {
        return hardware;
    }

    @Override
    public Kernel prepare(SparseMatrix matrix, KernelOptions options) {
        List<String> warnings = new ArrayList<>();
        hardware.obstacle().ifPresent(obstacle -> warnings.add("scalar code runs: " + obstacle));
        ThreadTeam team = team(options.threads());
        if (!cpus.isEmpty() && !team.isPinned()) {
            warnings.add("the system refused to pin the threads, so expect more noise");
        }
        Vectors vectors = new Vectors(matrix, options.precision());
        NamedLoop loop = new LoopChooser(vectors, options, hardware.bitsFor(options.variant())).choose(matrix);
        return new CpuKernel(matrix, loop, vectors, team, options.schedule(), warnings);
    }

    /** The bandwidth benchmarks on {@code bytes} of heap, run by the team that runs the kernels. */
    public MemoryStreams openStreams(long bytes, int threads) {
        return new CpuStreams(bytes, team(threads), hardware.bits());
    }

    private ThreadTeam team(int size) {
        return teamsBySize.computeIfAbsent(size, _ -> new ThreadTeam(size, cpus));
    }

    @Override
    public void close() {
        teamsBySize.values().forEach(ThreadTeam::close);
        teamsBySize.clear();
    }
}
