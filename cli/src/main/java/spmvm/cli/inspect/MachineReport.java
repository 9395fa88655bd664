package spmvm.cli.inspect;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import spmvm.bench.backend.Providers;
import spmvm.bench.baseline.LibraryBackend;
import spmvm.bench.baseline.Mkl;
import spmvm.bench.baseline.Rsb;
import spmvm.bench.baseline.SparseLibrary;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.jit.AccessCosts;
import spmvm.cpu.jit.Jit;
import spmvm.machine.host.CachedAccessCosts;
import spmvm.machine.host.Host;
import spmvm.machine.host.MachineInfo;
import spmvm.machine.host.MemoryProfile;
import spmvm.machine.host.MemoryProfiles;
import spmvm.machine.host.ToolInfo;
import spmvm.machine.host.TrustedCounters;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.Text;
import spmvm.matrix.Precision;
import spmvm.opencl.DeviceInfo;
import spmvm.opencl.OpenClBackend;
import spmvm.support.Sizes;
import spmvm.support.UnavailableException;

/**
 * The machine's processors, memory, counters, OpenCL devices and baselines, with the reason for whatever is missing.
 *
 * @param xAccess in double precision and the widest vectors
 */
public record MachineReport(
        ToolInfo tool,
        MachineInfo machine,
        Feature vectors,
        List<TeamMemory> bandwidth,
        Feature counters,
        Feature opencl,
        List<DeviceMemory> devices,
        Feature mkl,
        Feature rsb,
        List<String> failedPlatforms,
        @Nullable AccessCosts xAccess,
        Feature compiler,
        Feature timedLoads) {
    /** Something that works, with what it is; or that does not, with why and what would enable it. */
    public record Feature(boolean available, String detail) {
        public static Feature probe(Supplier<String> attempt) {
            try {
                return new Feature(true, attempt.get());
            } catch (UnavailableException missing) {
                return new Feature(false, missing.reason());
            }
        }

        @Override
        public String toString() {
            return available ? detail : "not available: " + detail;
        }
    }

    public record TeamMemory(
            int threads, @JsonUnwrapped @Nullable MemoryProfile memory) {}

    public record DeviceMemory(
            @JsonUnwrapped DeviceInfo device, @Nullable MemoryProfile bandwidth) {}

    public static MachineReport of(List<Integer> threadCounts, boolean refresh, Terminal terminal) {
        MachineInfo machine = Host.describe();
        MemoryProfiles profiles = new MemoryProfiles(machine, refresh, terminal);
        List<DeviceMemory> devices = new ArrayList<>();
        List<String> failures = new ArrayList<>();
        try (CpuBackend cpu = new CpuBackend()) {
            Feature vectors = new Feature(
                    machine.vectorBits() > 0, cpu.hardware().obstacle().orElse(machine.vectorBits() + " bits"));
            List<TeamMemory> teams = threadCounts.stream()
                    .map(threads -> new TeamMemory(threads, attempt(() -> profiles.of(cpu, threads), terminal)))
                    .toList();
            Feature counters = Feature.probe(TrustedCounters::describe);
            Feature opencl = Feature.probe(() -> {
                failures.addAll(OpenClBackend.failedPlatforms());
                for (DeviceInfo device : OpenClBackend.devices()) {
                    devices.add(new DeviceMemory(device, attempt(() -> measure(device, profiles), terminal)));
                }
                return devices.size() + (devices.size() == 1 ? " device" : " devices");
            });
            Feature mkl = Feature.probe(() -> describe(new Mkl(false)));
            Feature rsb = Feature.probe(() -> describe(new Rsb()));
            Feature compiler =
                    Feature.probe(() -> Providers.cCompiler().codePath().orElseThrow());
            AccessCosts.Source costs = CachedAccessCosts.stylesFor(Jit.HOTSPOT, machine, refresh, terminal)
                    .costs();
            AccessCosts xAccess = machine.vectorBits() == 0 ? null : costs.of(Precision.DOUBLE, machine.vectorBits());
            return new MachineReport(
                    ToolInfo.CURRENT,
                    machine,
                    vectors,
                    teams,
                    counters,
                    opencl,
                    devices,
                    mkl,
                    rsb,
                    failures,
                    xAccess,
                    compiler,
                    Feature.probe(profiles.loads()::describe));
        }
    }

    private static String describe(SparseLibrary library) {
        return new LibraryBackend(library).device()
                + library.codePath().map(path -> ", code path " + path).orElse("");
    }

    private static MemoryProfile measure(DeviceInfo device, MemoryProfiles profiles) {
        try (OpenClBackend backend = new OpenClBackend(Integer.toString(device.index()))) {
            return profiles.of(backend);
        }
    }

    private static @Nullable MemoryProfile attempt(Supplier<MemoryProfile> measurement, Terminal terminal) {
        try {
            return measurement.get();
        } catch (UnavailableException unmeasurable) {
            terminal.warn(unmeasurable.reason());
            return null;
        }
    }

    public String render() {
        List<String> lines = new ArrayList<>();
        lines.add("CPU       " + machine.cpu() + ", " + machine.cores() + " usable cores, NUMA nodes: "
                + machine.numaNodes());
        lines.add("Java      " + machine.java());
        lines.add("vectors   " + vectors);
        if (xAccess != null) {
            lines.add(Text.format(
                    "x access  %s, by ns an entry: loads %.2f, gather %s",
                    xAccess.fastest(), xAccess.loadsNanos(), Text.figure("%.2f", xAccess.gatherNanos())));
        }
        bandwidth.forEach(team -> lines.add("memory    threads=" + team.threads() + ": " + render(team.memory())));
        lines.add("native    " + compiler);
        lines.add("counters  " + counters);
        lines.add("loads     " + timedLoads);
        lines.add("MKL       " + mkl);
        lines.add("librsb    " + rsb);
        lines.add("OpenCL    " + opencl);
        failedPlatforms.forEach(failure -> lines.add("  " + failure));
        for (DeviceMemory entry : devices) {
            DeviceInfo device = entry.device();
            String memory = Sizes.format(device.memoryBytes()) + (device.fp64() ? ", fp64" : ", no fp64");
            lines.add("  " + device.index() + ": " + device.name());
            lines.add(Text.format(
                    "     %s, %d compute units, %s, driver %s",
                    device.type(), device.computeUnits(), memory, device.driver()));
            lines.add("     " + render(entry.bandwidth()));
        }
        return String.join("\n", lines);
    }

    private static String render(@Nullable MemoryProfile memory) {
        if (memory == null) {
            return "not measured";
        }
        String origin = memory.cacheSource() == MemoryProfile.CacheSource.SYSTEM
                ? "as reported"
                : "measured; "
                        + (memory.reportedCacheBytes() == null
                                ? "none is"
                                : Sizes.format(memory.reportedCacheBytes()) + " are")
                        + " reported";
        return Text.format(
                "read %.1f GB/s, copy %.1f GB/s, last-level cache %s",
                memory.readGBs(),
                memory.copyGBs(),
                memory.cacheBytes() == null ? "unknown" : Sizes.format(memory.cacheBytes()) + " (" + origin + ")");
    }
}
