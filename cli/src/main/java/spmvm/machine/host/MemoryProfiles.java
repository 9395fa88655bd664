package spmvm.machine.host;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.time.Instant;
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

    /** A doubtful profile has a key of its own, so that it neither replaces a sound one nor misleads an earlier version. */
    private static final String DOUBTFUL = "doubtful: ";

    /** It is kept for a while, or a busy machine would measure it again in every run. */
    record Doubtful(MemoryProfile profile, String doubt, long epochSeconds) {
        boolean holds() {
            return profile.seemsSound()
                    && Instant.ofEpochSecond(epochSeconds)
                            .plus(Duration.ofHours(1))
                            .isAfter(Instant.now());
        }
    }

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
        MemoryProfile streamed = obtain(subjectOf(threads), detailsOf(threads), Boolean::booleanValue, () -> {
            long reported = Host.caches(threads).bytes();
            long top = BandwidthLadder.topBytes(reported, threads, AvailableMemory::upTo);
            try (MemoryStreams streams = cpu.openStreams(top, threads)) {
                return unlessBusy(threads, () -> BandwidthLadder.measure(streams, top, reported, threads));
            }
        });
        return onHost(streamed, Host.caches(threads).count());
    }

    private static String subjectOf(int threads) {
        return threads + (threads == 1 ? " thread" : " threads");
    }

    private String detailsOf(int threads) {
        return " on CPUs " + Host.teamCpus(threads) + ", " + machine.vectorBits() + "-bit vectors";
    }

    /** Whether the host's profile for these threads can be had without measuring. */
    public boolean isKept(int threads) {
        String key = keyOf(subjectOf(threads), detailsOf(threads));
        return (known.containsKey(key) || kept(key).isPresent()) && loads.isKept();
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

    /** Processes that measure together use their caches only if all have one. */
    public MemoryProfile obtain(
            String subject,
            String details,
            Predicate<Boolean> ofAll,
            Supplier<BandwidthLadder.Measurement> measurement) {
        return known.computeIfAbsent(keyOf(subject, details), key -> {
            Optional<BandwidthLadder.Measurement> cached = kept(key);
            BandwidthLadder.Measurement measured =
                    ofAll.test(cached.isPresent()) ? cached.orElseThrow() : measureAndKeep(subject, key, measurement);
            measured.doubt()
                    .ifPresent(doubt -> terminal.warn("the bandwidth of " + subject + " is doubtful, since " + doubt
                            + "; it is kept for an hour, and --refresh measures it again"));
            return measured.profile();
        });
    }

    private String keyOf(String subject, String details) {
        return machine.cpu() + ", " + Math.round(Objects.requireNonNullElse(machine.memoryBytes(), 0L) / 0x1p30)
                + " GiB: " + subject + details;
    }

    private Optional<BandwidthLadder.Measurement> kept(String key) {
        if (refresh) {
            return Optional.empty();
        }
        return files.load(key, MemoryProfile.class)
                .filter(MemoryProfiles::isTrusted)
                .map(file -> new BandwidthLadder.Measurement(file.figures(), Optional.empty()))
                .or(() -> files.load(DOUBTFUL + key, Doubtful.class)
                        .map(FigureCache.Cached::figures)
                        .filter(Doubtful::holds)
                        .map(file -> new BandwidthLadder.Measurement(file.profile(), Optional.of(file.doubt()))));
    }

    private BandwidthLadder.Measurement measureAndKeep(
            String subject, String key, Supplier<BandwidthLadder.Measurement> measurement) {
        terminal.say("measuring the memory bandwidth of " + subject + "; later runs reuse it");
        BandwidthLadder.Measurement measured = measurement.get();
        measured.doubt()
                .ifPresentOrElse(
                        doubt -> files.save(
                                DOUBTFUL + key,
                                VERSION,
                                new Doubtful(
                                        measured.profile(), doubt, Instant.now().getEpochSecond())),
                        () -> files.save(key, VERSION, measured.profile()));
        return measured;
    }

    private static boolean isTrusted(FigureCache.Cached<MemoryProfile> file) {
        return file.figures().seemsSound()
                && (file.version() == VERSION
                        || (file.version() == FIRST_VERSION
                                && file.figures().cacheSource() == MemoryProfile.CacheSource.SYSTEM));
    }
}
