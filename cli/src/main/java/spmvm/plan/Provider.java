package spmvm.plan;

import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import spmvm.baseline.LibraryBackend;
import spmvm.baseline.SparseLibrary;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.jit.StyleChooser;
import spmvm.cpu.loop.LoopCompiler;
import spmvm.io.Terminal;
import spmvm.kernel.Backend;
import spmvm.kernel.Variant;
import spmvm.plugin.Plugin;
import spmvm.plugin.PluginBackend;

/**
 * A value of {@code --backend}, {@code --baseline} or {@code --plugin}.
 *
 * @param variants the values of {@code --kernel} that are its own
 */
public record Provider(
        String name,
        boolean isBaseline,
        Runner runner,
        Set<Variant> variants,
        Function<Context, Backend> opener,
        Optional<Plugin> plugin) {
    public Provider(
            String name, boolean isBaseline, Runner runner, Set<Variant> variants, Function<Context, Backend> opener) {
        this(name, isBaseline, runner, variants, opener, Optional.empty());
    }
    /** What runs the products, which decides the options that apply. */
    public enum Runner {
        /** Our thread team. */
        TEAM,
        /** A library's threads. What it touches is not known. */
        LIBRARY,
        /** An OpenCL device, which has a memory system of its own. */
        DEVICE
    }

    /** What a back end may need to open: the run's CPU back end, the styles for another compiler, {@code --device}, and how many processes of the node have taken a device before this one. */
    public record Context(
            CpuBackend cpu,
            Function<LoopCompiler, StyleChooser> styles,
            @Nullable String device,
            int turn,
            Terminal terminal) {}

    static Provider of(Plugin plugin) {
        return new Provider(
                "plugin",
                false,
                plugin.kind() == Plugin.Kind.OPENCL ? Runner.DEVICE : Runner.LIBRARY,
                Set.of(),
                context -> new PluginBackend(plugin, context.device(), context.terminal()),
                Optional.of(plugin));
    }

    static Provider library(String name, Supplier<SparseLibrary> library) {
        return new Provider(name, true, Runner.LIBRARY, Set.of(), _ -> new LibraryBackend(library.get()));
    }

    public boolean offers(Variant variant) {
        return variant == Variant.AUTO || variants.contains(variant);
    }

    @Override
    public String toString() {
        return name;
    }
}
