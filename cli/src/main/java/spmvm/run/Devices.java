package spmvm.run;

import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.baseline.MklBackend;
import spmvm.counters.TrafficMeter;
import spmvm.cpu.CpuBackend;
import spmvm.io.Terminal;
import spmvm.kernel.Backend;
import spmvm.machine.MemoryProfiles;
import spmvm.machine.TrustedCounters;
import spmvm.opencl.DeviceInfo;
import spmvm.opencl.OpenClBackend;
import spmvm.result.MachineInfo;
import spmvm.support.UnavailableException;

/** The back ends, bandwidths and counters of a run. Each is opened when first asked for, so a CPU run loads no other. */
public final class Devices implements AutoCloseable {
    private record Team(boolean openCl, int threads) {}

    private final RunOptions options;
    private final Terminal terminal;
    private final CpuBackend cpu;
    private final MemoryProfiles profiles;
    private final Map<BackendKind, Backend> backends = new EnumMap<>(BackendKind.class);
    private final Map<Team, MemorySystem> memories = new HashMap<>();
    private @Nullable TrustedCounters counters;

    public Devices(RunOptions options, MachineInfo machine, List<Integer> cpus, Terminal terminal) {
        this.options = options;
        this.terminal = terminal;
        cpu = new CpuBackend(cpus);
        backends.put(BackendKind.CPU, cpu);
        profiles = new MemoryProfiles(machine, options.refreshBandwidth(), terminal);
    }

    /** Opens all that was asked for, so that what is missing is reported before anything is measured. */
    public void require(List<BackendKind> kinds) {
        Stream.concat(kinds.stream(), options.baselines().stream()).forEach(this::backend);
        if (options.alphaMode() == AlphaMode.COUNTERS || options.alphaMode() == AlphaMode.AUTO) {
            try {
                counters = TrustedCounters.open(cpu);
            } catch (UnavailableException missing) {
                if (options.alphaMode() == AlphaMode.COUNTERS) {
                    throw new UnavailableException(
                            "--alpha counters: " + missing.getMessage() + "; --alpha simulated works anywhere",
                            missing);
                }
            }
        }
    }

    public CpuBackend cpu() {
        return cpu;
    }

    public MemoryProfiles profiles() {
        return profiles;
    }

    public Backend backend(BackendKind kind) {
        return backends.computeIfAbsent(
                kind,
                _ -> kind == BackendKind.OPENCL
                        ? new OpenClBackend(options.device())
                        : new MklBackend(kind == BackendKind.MKL_OPTIMIZED));
    }

    /** The counters, if they work and the back end's data lie in the host's memory. */
    @Nullable
    TrafficMeter meter(BackendKind kind) {
        boolean onHost = kind != BackendKind.OPENCL || openCl().info().type() == DeviceInfo.Type.CPU;
        return counters != null && onHost ? counters.meter() : null;
    }

    private OpenClBackend openCl() {
        return (OpenClBackend) backend(BackendKind.OPENCL);
    }

    public MemorySystem memory(Configuration configuration) {
        boolean openCl = configuration.backend() == BackendKind.OPENCL;
        return memories.computeIfAbsent(
                new Team(openCl, openCl ? 0 : configuration.options().threads()), this::findMemory);
    }

    private MemorySystem findMemory(Team team) {
        // Threads beyond the cores add no bandwidth.
        return MemorySystem.of(
                options,
                terminal,
                () -> team.openCl()
                        ? profiles.of(openCl())
                        : profiles.of(
                                cpu,
                                Math.min(team.threads(), Runtime.getRuntime().availableProcessors())));
    }

    @Override
    public void close() {
        backends.values().forEach(Backend::close);
        if (counters != null) {
            counters.close();
        }
    }
}
