package spmvm.bench.backend;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.jit.Jit;
import spmvm.cpu.jit.StyleChooser;
import spmvm.cpu.loop.LoopCompiler;
import spmvm.cpu.team.Caches;
import spmvm.input.option.AlphaMode;
import spmvm.input.option.Options;
import spmvm.input.option.Request;
import spmvm.kernel.MemoryStreams;
import spmvm.machine.host.CachedAccessCosts;
import spmvm.machine.host.Host;
import spmvm.machine.host.MachineInfo;
import spmvm.machine.host.MemoryProfile;
import spmvm.machine.host.MemoryProfiles;
import spmvm.machine.host.TrustedCounters;
import spmvm.machine.io.Terminal;
import spmvm.support.UnavailableException;

/** The devices and counters of a run. Each is opened when it is first asked for, so a CPU run loads no driver. */
public final class Devices implements AutoCloseable {
    private static final long LEAST_SHARED_CACHE_BYTES = 3 << 20;
    private static final long LEAST_CACHE_BYTES_PER_CORE = 1 << 20;

    private final Request request;
    private final MachineInfo machine;
    private final Terminal terminal;
    private final CpuBackend cpu;
    private final MemoryProfiles profiles;

    private final Memory hostMemory;
    private final Map<Provider, Device> opened = new HashMap<>();
    private @Nullable TrustedCounters counters;
    private int turn;

    private final class HostMemory extends Memory {
        HostMemory() {
            super(Devices.this);
        }

        @Override
        MemoryProfile profile(int threads) {
            return profiles.of(cpu, threads);
        }

        @Override
        boolean sparesProfile(int threads, long bytes) {
            return staysInCache(threads, bytes) && !profiles.isKept(threads);
        }

        @Override
        Caches reportedCaches(int threads) {
            return Host.caches(threads);
        }

        @Override
        MemoryStreams openStreams(long bytes, int threads) {
            return cpu.openStreams(bytes, threads);
        }
    }

    public Devices(Request request, MachineInfo machine, List<Integer> cpus, Terminal terminal) {
        this.request = request;
        this.machine = machine;
        this.terminal = terminal;
        cpu = new CpuBackend(cpus, stylesFor(Jit.HOTSPOT));
        profiles = new MemoryProfiles(machine, cpus, request.get(Options.REFRESH), terminal);
        hostMemory = new HostMemory();
    }

    /** Opens all that was asked for, so that what is missing is reported before anything is measured. */
    public void require(List<Provider> providers) {
        AlphaMode mode = request.get(Options.ALPHA);
        if (mode == AlphaMode.COUNTERS || mode == AlphaMode.AUTO) {
            try {
                counters = TrustedCounters.open();
            } catch (UnavailableException missing) {
                if (mode == AlphaMode.COUNTERS) {
                    throw new UnavailableException(
                            "--alpha counters: " + missing.getMessage() + "; --alpha sampled needs no rights", missing);
                }
            }
        }
        if (mode == AlphaMode.SAMPLED && profiles.loads().get().obstacle() != null) {
            terminal.warn("alpha is simulated, and not sampled: "
                    + profiles.loads().get().obstacle());
        }
        providers.forEach(this::of);
    }

    /** Call this before a device is opened, with the number of the node's processes that take one before this. */
    public void takeTurn(int others) {
        turn = others;
    }

    /** One provider may open another, so this cannot be the map's own {@code computeIfAbsent}. */
    public Device of(Provider provider) {
        Device device = opened.get(provider);
        if (device == null) {
            device = provider.open(this);
            opened.put(provider, device);
        }
        return device;
    }

    /** The counters, if they work and see a provider's products. */
    public @Nullable TrustedCounters countersOf(Provider provider) {
        return of(provider).isSeenByCounters() ? counters : null;
    }

    /**
     * Whether a product surely runs from the host's caches, in a run that asks for no new measurement. A virtual machine may
     * report its whole host's cache, so only as much is believed as the cores of any current processor have.
     */
    public boolean staysInCache(int threads, long bytes) {
        long believed = Math.min(
                Host.caches(threads).bytes() / 4,
                LEAST_SHARED_CACHE_BYTES + LEAST_CACHE_BYTES_PER_CORE * Math.min(threads, machine.cores()));
        boolean isAskedFor = request.get(Options.REFRESH)
                || request.get(Options.COLD)
                || request.caches().isKnown();
        return bytes <= believed && !isAskedFor;
    }

    public CpuBackend cpu() {
        return cpu;
    }

    public MemoryProfiles profiles() {
        return profiles;
    }

    public Memory hostMemory() {
        return hostMemory;
    }

    StyleChooser stylesFor(LoopCompiler compiler) {
        return CachedAccessCosts.stylesFor(compiler, machine, request.get(Options.REFRESH), terminal);
    }

    public Request request() {
        return request;
    }

    Terminal terminal() {
        return terminal;
    }

    int turn() {
        return turn;
    }

    @Override
    public void close() {
        Stream.concat(Stream.of(hostMemory), opened.values().stream().map(Device::memory))
                .distinct()
                .forEach(Memory::close);
        opened.values().stream().distinct().forEach(Device::close);
        cpu.close();
        if (counters != null) {
            counters.close();
        }
    }
}
