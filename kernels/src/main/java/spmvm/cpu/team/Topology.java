package spmvm.cpu.team;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import spmvm.support.SystemFiles;

/** Which CPUs share a core, a socket and a NUMA node, from a folder laid out as Linux's {@code /sys/devices/system/cpu}. */
public record Topology(Path folder) {
    public static final Topology HERE = new Topology(Path.of("/sys/devices/system/cpu"));

    /** The CPUs of a CPU's core, itself included. */
    List<Integer> siblings(int cpu) {
        return SystemFiles.read(folder.resolve("cpu" + cpu + "/topology/thread_siblings_list"))
                .map(SystemFiles::expandList)
                .orElse(List.of(cpu));
    }

    /** 0 if the system does not say. */
    public int node(int cpu) {
        return SystemFiles.list(folder.resolve("cpu" + cpu), "node\\d+").stream()
                .mapToInt(link -> Integer.parseInt(link.getFileName().toString().substring("node".length())))
                .findFirst()
                .orElse(0);
    }

    private int socket(int cpu) {
        return SystemFiles.read(folder.resolve("cpu" + cpu + "/topology/physical_package_id"))
                .map(Integer::parseInt)
                .orElse(0);
    }

    /** One of several equal shares of some CPUs, in their order. A share keeps to as few sockets, nodes and cores as it can. */
    public List<Integer> share(List<Integer> cpus, int process, int processes) {
        record Place(int socket, int node, int core, int cpu) {}
        List<Integer> near = cpus.stream()
                .map(cpu -> new Place(socket(cpu), node(cpu), siblings(cpu).getFirst(), cpu))
                .sorted(Comparator.comparingInt(Place::socket)
                        .thenComparingInt(Place::node)
                        .thenComparingInt(Place::core)
                        .thenComparingInt(Place::cpu))
                .map(Place::cpu)
                .toList();
        int first = process * near.size() / processes;
        int end = Math.min(near.size(), Math.max(first + 1, (process + 1) * near.size() / processes));
        return cpus.stream().filter(near.subList(first, end)::contains).toList();
    }
}
