package spmvm.machine.host;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import spmvm.cpu.Affinity;
import spmvm.cpu.CpuBackend;
import spmvm.kernel.MemoryStreams;
import spmvm.machine.io.Terminal;
import spmvm.opencl.DeviceInfo;
import spmvm.opencl.OpenClBackend;
import spmvm.support.AvailableMemory;

/** Memory profiles by machine and thread count or device: from the user's cache if it has a sound one, else measured. */
public final class MemoryProfiles {
    private static final int VERSION = 2;

    /** Its ladder could take noise for a cache, so its profiles count only where the system confirmed the size. */
    private static final int FIRST_VERSION = 1;

    /** Threads that got less than this share of the time were competing with other work. */
    private static final double LEAST_CPU_SHARE = 0.7;

    private final FigureCache files;
    private final MachineInfo machine;
    private final boolean refresh;
    private final Terminal terminal;
    private final LoadTimings loads;
    private final Map<String, MemoryProfile> known = new HashMap<>();

    public MemoryProfiles(MachineInfo machine, boolean refresh, Terminal terminal) {
        this(machine, Affinity.allowedCpus(), refresh, terminal);
    }

    /** For a process that keeps to these CPUs. */
    public MemoryProfiles(MachineInfo machine, List<Integer> cpus, boolean refresh, Terminal terminal) {
        files = new FigureCache("bandwidth", terminal);
        this.machine = machine;
        loads = new LoadTimings(machine, cpus, refresh, terminal);
        this.refresh = refresh;
        this.terminal = terminal;
    }

    public LoadTimings loads() {
        return loads;
    }

    /** A profile of the host's memory, with the size that timed loads find for each of its caches. */
    public MemoryProfile onHost(MemoryProfile profile, int caches) {
        LoadTiming timing = loads.get().timing();
        return profile.withTimedCache(timing == null ? 0 : caches * timing.cacheBytes());
    }

    public MemoryProfile of(CpuBackend cpu, int threads) {
        String details = " on CPUs " + Host.teamCpus(threads) + ", " + machine.vectorBits() + "-bit vectors";
        MemoryProfile streamed =
                obtain(threads + (threads == 1 ? " thread" : " threads"), details, Boolean::booleanValue, () -> {
                    long reported = Host.caches(threads).bytes();
                    long top = BandwidthLadder.topBytes(reported, threads, AvailableMemory::upTo);
                    try (MemoryStreams streams = cpu.openStreams(top, threads)) {
                        return unlessBusy(threads, () -> BandwidthLadder.measure(streams, top, reported, threads));
                    }
                });
        return onHost(streamed, Host.caches(threads).count());
    }

    private static BandwidthLadder.Measurement unlessBusy(int threads, Supplier<BandwidthLadder.Measurement> ladder) {
        OperatingSystemMXBean system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
        long before = system.getProcessCpuTime();
        long start = System.nanoTime();
        BandwidthLadder.Measurement measured = ladder.get();
        double share = (double) (system.getProcessCpuTime() - before) / (System.nanoTime() - start) / threads;
        return share >= LEAST_CPU_SHARE ? measured : measured.doubted("other work took the cores meanwhile");
    }

    /** Only a CPU's driver is believed on its cache. Those of GPUs often name their first level. */
    public MemoryProfile of(OpenClBackend backend) {
        DeviceInfo device = backend.info();
        boolean cpu = device.type() == DeviceInfo.Type.CPU;
        long reported = cpu ? device.cacheBytes() : 0;
        String details =
                ", driver " + device.driver() + ", " + device.computeUnits() + " units" + (cpu ? "" : ", own cache");
        MemoryProfile streamed = obtain(device.name(), details, Boolean::booleanValue, () -> {
            long most = Math.min(device.maxBufferBytes(), device.memoryBytes() / 2);
            long top = BandwidthLadder.topBytes(
                    reported, 1, wanted -> Math.min(cpu ? AvailableMemory.upTo(wanted) : wanted, most));
            BandwidthLadder.requireSpeed(backend::openStreams, top);
            try (MemoryStreams streams = backend.openStreams(top)) {
                return BandwidthLadder.measure(streams, top, reported, 1);
            }
        });
        return cpu ? onHost(streamed, Host.caches(device.computeUnits()).count()) : streamed;
    }

    /** Processes that measure together use their caches only if all have one. A doubtful profile is not cached. */
    public MemoryProfile obtain(
            String subject,
            String details,
            Predicate<Boolean> ofAll,
            Supplier<BandwidthLadder.Measurement> measurement) {
        String key = machine.cpu() + ", " + Math.round(Objects.requireNonNullElse(machine.memoryBytes(), 0L) / 0x1p30)
                + " GiB: " + subject + details;
        return known.computeIfAbsent(key, _ -> {
            Optional<MemoryProfile> cached = files.load(key, MemoryProfile.class)
                    .filter(file -> !refresh && isTrusted(file))
                    .map(FigureCache.Cached::figures);
            if (ofAll.test(cached.isPresent())) {
                return cached.orElseThrow();
            }
            terminal.say("measuring the memory bandwidth of " + subject + "; later runs reuse it");
            BandwidthLadder.Measurement measured = measurement.get();
            measured.doubt()
                    .ifPresentOrElse(
                            doubt -> terminal.warn("the bandwidth of " + subject + " is doubtful, since " + doubt
                                    + "; it serves this run, and is not kept"),
                            () -> files.save(key, VERSION, measured.profile()));
            return measured.profile();
        });
    }

    private static boolean isTrusted(FigureCache.Cached<MemoryProfile> file) {
        return file.figures().seemsSound()
                && (file.version() == VERSION
                        || (file.version() == FIRST_VERSION
                                && file.figures().cacheSource() == MemoryProfile.CacheSource.SYSTEM));
    }
}
