package spmvm.bench.backend;

import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import spmvm.bench.plugin.Plugin;
import spmvm.bench.plugin.PluginBackend;
import spmvm.format.Format;
import spmvm.input.option.Defines;
import spmvm.input.option.Feature;
import spmvm.input.option.Options;
import spmvm.input.option.Request;
import spmvm.input.option.Settings;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.MemoryStreams;
import spmvm.kernel.Operation;
import spmvm.machine.host.MemoryProfile;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.support.UnavailableException;

/** A user's kernel, which runs in a process of its own. */
public record PluginProvider(Plugin plugin) implements Provider {
    @Override
    public String name() {
        return "plugin";
    }

    @Override
    public Set<Feature> features(Format format) {
        Set<Feature> features = EnumSet.noneOf(Feature.class);
        if (plugin.kind() == Plugin.Kind.OPENCL) {
            features.addAll(Set.of(Feature.DEVICE, Feature.SHARED_ROWS));
        } else if (!plugin.keepsVectors()) {
            features.add(Feature.CPU_THREADS);
        }
        if (plugin.kind() != Plugin.Kind.LIBRARY) {
            features.add(Feature.MACROS);
        }
        return features;
    }

    @Override
    public List<Format> formats(List<Format> asked) {
        return plugin.formats();
    }

    @Override
    public Optional<String> refusal(Format format, Operation operation) {
        return plugin.refusal(operation);
    }

    @Override
    public Settings identify(Settings settings) {
        Defines defines = plugin.used(Objects.requireNonNullElse(settings.get(Options.DEFINES), Defines.NONE));
        return settings.with(Options.PLUGIN, plugin.label())
                .with(Options.DEFINES, defines.equals(Defines.NONE) ? null : defines);
    }

    @Override
    public Request select(Request request) {
        return request.with(Options.BACKEND).with(Options.PLUGIN_FILES, plugin.file());
    }

    @Override
    public Device open(Devices run) {
        PluginBackend backend = new PluginBackend(plugin, run.request(), run.terminal());
        if (plugin.kind() == Plugin.Kind.OPENCL) {
            return new Hosted(backend, run.of(Providers.OPENCL).memory());
        }
        return new Hosted(backend, plugin.keepsVectors() ? new UnknownMemory(run) : run.hostMemory());
    }

    /** Only the plug-in can reach its device. */
    private static final class UnknownMemory extends Memory {
        UnknownMemory(Devices run) {
            super(run);
        }

        @Override
        MemoryProfile profile(int threads) {
            throw new UnavailableException("the memory of a plug-in's own device cannot be measured");
        }

        @Override
        MemoryStreams openStreams(long bytes, int threads) {
            throw new UnavailableException("the caches of a plug-in's own device cannot be evicted");
        }
    }

    private record Hosted(PluginBackend backend, Memory memory) implements Device {
        @Override
        public boolean hasKnownAccesses() {
            return false;
        }

        @Override
        public boolean isSeenByCounters() {
            return false;
        }

        @Override
        public Settings describe(Settings settings) {
            return Device.super.describe(settings).with(Options.PLUGIN_DIGEST, backend.digest(settings));
        }

        @Override
        public Kernel prepare(CrsMatrix source, SparseMatrix converted, Settings settings, KernelOptions options) {
            return backend.prepare(source, settings, options.get(KernelOptions.NUMBERING));
        }
    }
}
