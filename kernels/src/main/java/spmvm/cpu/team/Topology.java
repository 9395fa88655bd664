package spmvm.cpu.team;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import spmvm.support.Sizes;
import spmvm.support.SystemFiles;

/** Which CPUs share a core, a cache, a NUMA node and a socket, from a folder laid out as Linux's {@code /sys/devices/system/cpu}. */
public record Topology(Path folder) {
    public static final Topology HERE = new Topology(Path.of("/sys/devices/system/cpu"));

    /** The CPUs of a CPU's core, itself included. */
    private List<Integer> siblings(int cpu) {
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

    /** A data cache, which the first of the CPUs that share it names. */
    public record Cache(int firstCpu, long bytes) {}

    /** A CPU's data caches, from the nearest to the last level; none if the system does not say. */
    public List<Cache> caches(int cpu) {
        List<Integer> ofNode =
                SystemFiles.expandList(SystemFiles.read(folder.resolve("cpu" + cpu + "/node" + node(cpu) + "/cpulist"))
                        .orElse(""));
        return SystemFiles.list(folder.resolve("cpu" + cpu + "/cache"), "index\\d").stream()
                .filter(level ->
                        !SystemFiles.read(level.resolve("type")).orElse("").equals("Instruction"))
                .map(level -> cacheAt(level, ofNode))
                .toList();
    }

    /** With sub-NUMA clustering the system reports one cache for the socket, and each node's memory goes to its own part of that. */
    private static Cache cacheAt(Path level, List<Integer> ofNode) {
        List<Integer> cpus = SystemFiles.expandList(
                SystemFiles.read(level.resolve("shared_cpu_list")).orElse("0"));
        long bytes = SystemFiles.read(level.resolve("size")).map(Sizes::parse).orElse(0L);
        List<Integer> cluster =
                cpus.stream().filter(Set.copyOf(ofNode)::contains).toList();
        if (cluster.isEmpty()) {
            return new Cache(cpus.isEmpty() ? 0 : cpus.getFirst(), bytes);
        }
        return new Cache(cluster.getFirst(), bytes / Math.round((double) cpus.size() / cluster.size()));
    }

    /** Where a CPU lies. Its last-level cache and its core go by their first CPUs. */
    public record Place(int socket, int node, int cache, int core, int cpu) {

        /** Puts neighbours next to each other. */
        static final Comparator<Place> ORDER = Comparator.comparingInt(Place::socket)
                .thenComparingInt(Place::node)
                .thenComparingInt(Place::cache)
                .thenComparingInt(Place::core)
                .thenComparingInt(Place::cpu);

        /** For a thread that is not pinned. */
        public static final Place ANYWHERE = new Place(0, 0, 0, 0, 0);

        /** Grows with what it costs to read the other's memory: from 0 for a shared cache to 3 for another socket. */
        public int distanceTo(Place other) {
            return socket != other.socket ? 3 : node != other.node ? 2 : cache != other.cache ? 1 : 0;
        }
    }

    public Place place(int cpu) {
        List<Cache> caches = caches(cpu);
        Optional<String> socket = SystemFiles.read(folder.resolve("cpu" + cpu + "/topology/physical_package_id"));
        int cache = caches.isEmpty() ? 0 : caches.getLast().firstCpu();

        return new Place(
                socket.map(Integer::parseInt).orElse(0),
                node(cpu),
                cache,
                siblings(cpu).getFirst(),
                cpu);
    }

    /**
     * The order in which threads take CPUs: one of each core before any SMT sibling, and neighbours next to each other. Busy
     * CPUs come last, and their siblings count as the second of a core.
     */
    List<Integer> bindingOrder(List<Integer> cpus, List<Integer> busy) {

        Comparator<Place> idleFirst = Comparator.comparing(place -> busy.contains(place.cpu()));
        ToLongFunction<Place> earlierOnCore = place -> siblings(place.cpu()).stream()
                .filter(other ->
                        other != place.cpu() && (busy.contains(other) || (other < place.cpu() && cpus.contains(other))))
                .count();
        Map<Place, Long> ranks =
                cpus.stream().map(this::place).collect(Collectors.toMap(place -> place, earlierOnCore::applyAsLong));
        return ranks.keySet().stream()
                .sorted(idleFirst
                        .thenComparing(place -> ranks.getOrDefault(place, 0L))
                        .thenComparing(Place.ORDER))
                .map(Place::cpu)
                .toList();
    }

    /** One of several equal shares of some CPUs, in their order. A share keeps to as few sockets, nodes, caches and cores as it can. */
    public List<Integer> share(List<Integer> cpus, int process, int processes) {
        List<Integer> near = cpus.stream()
                .map(this::place)
                .sorted(Place.ORDER)
                .map(Place::cpu)
                .toList();
        int first = process * near.size() / processes;
        int end = Math.min(near.size(), Math.max(first + 1, (process + 1) * near.size() / processes));
        return cpus.stream().filter(near.subList(first, end)::contains).toList();
    }

    /** All CPUs that are online; none if the system does not say. */
    public List<Integer> online() {
        return SystemFiles.read(folder.resolve("online"))
                .map(SystemFiles::expandList)
                .orElse(List.of());
    }
}
