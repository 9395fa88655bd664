package spmvm.bench.plugin;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import spmvm.cpu.CpuBackend;
import spmvm.format.Format;
import spmvm.input.option.Defines;
import spmvm.input.option.Options;
import spmvm.input.option.Request;
import spmvm.input.option.Settings;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.machine.io.InputException;
import spmvm.machine.io.TempFolder;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.UserCache;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permutation;
import spmvm.matrix.Precision;
import spmvm.matrix.SparseMatrix;
import spmvm.support.AvailableMemory;
import spmvm.support.UnavailableException;

/** Builds a plug-in once for each set of macros, and starts a host for each of its kernels. */
public final class PluginBackend implements Backend {
    private static final double LEAST_TIMEOUT_SECONDS = 20;
    private static final double TIMEOUT_SECONDS_PER_ENTRY = 2e-6;

    private final Plugin plugin;
    private final @Nullable String selector;
    private final Terminal terminal;
    private final List<TempFolder> folders = new ArrayList<>();
    private final Map<Defines, Build> builds = new HashMap<>();
    private String device = CpuBackend.processorName();

    /** Throws {@link InputException} if it does not build or lacks a function, so that this is known before anything is measured. */
    public PluginBackend(Plugin plugin, Request request, Terminal terminal) {
        this.plugin = plugin;
        this.terminal = terminal;
        selector = request.find(Options.DEVICE_SELECTOR).orElse(null);
        List<Settings> all = request.combinations(1);
        all.forEach(this::buildFor);
        for (Format format : plugin.formats()) {
            try (HostProcess host = new HostProcess(plugin.label(), terminal)) {
                Settings first = all.getFirst().only(Options.DEFINES::equals).with(Options.FORMAT, format);
                device = host.ask(Wire.Request.CHECK, timeoutSeconds(0), String.class, job(first));
            } catch (PluginFailure early) {
                terminal.warn(plugin.label() + ": " + early.getMessage());
            }
        }
    }

    private Build buildFor(Settings settings) {
        Defines macros = plugin.macros(
                Objects.requireNonNullElse(settings.get(Options.DEFINES), Defines.NONE), settings.operation());
        return builds.computeIfAbsent(macros, _ -> Build.of(plugin, macros, this::buildFolder, System.getenv()));
    }

    /** In the cache folder, since the system's temporary one often forbids execution. */
    private TempFolder buildFolder() {
        UserCache.folder().toFile().mkdirs();
        folders.add(new TempFolder(
                UserCache.folder(), "set SPMVM_CACHE_DIR to a folder that can be written and allows execution"));
        return folders.getLast();
    }

    private Wire.Job job(Settings settings) {
        return new Wire.Job(
                plugin.label(),
                plugin.kind() == Plugin.Kind.OPENCL,
                buildFor(settings).code(),
                selector,
                settings);
    }

    private double timeoutSeconds(int entries) {
        return Objects.requireNonNullElse(
                plugin.timeoutSeconds(), LEAST_TIMEOUT_SECONDS + TIMEOUT_SECONDS_PER_ENTRY * entries);
    }

    /** It changes with anything that changes the code. */
    public String digest(Settings settings) {
        return buildFor(settings).digest();
    }

    @Override
    public String device() {
        return device;
    }

    @Override
    public Kernel prepare(SparseMatrix matrix, KernelOptions options) {
        throw new UnavailableException("a plug-in's host needs the matrix as it was loaded, and the settings");
    }

    /** The host converts the matrix for itself. Throws {@link PluginFailure} if the plug-in breaks. */
    public Kernel prepare(CrsMatrix matrix, Settings settings, Permutation numbering) {
        AvailableMemory.require(
                matrix.storedBytes(Precision.DOUBLE) + Double.BYTES * ((long) matrix.rows() + matrix.cols()),
                "the matrix in the plug-in's process");
        return new HostedKernel(
                new HostProcess(plugin.label(), terminal),
                job(settings),
                matrix,
                numbering,
                timeoutSeconds(matrix.nnz()),
                buildFor(settings));
    }

    @Override
    public void close() {
        folders.forEach(TempFolder::close);
    }
}
