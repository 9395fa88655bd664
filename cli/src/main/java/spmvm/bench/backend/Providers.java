package spmvm.bench.backend;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import spmvm.bench.baseline.Mkl;
import spmvm.bench.baseline.Rsb;
import spmvm.bench.plugin.Plugin;
import spmvm.cpu.c.CCompiler;
import spmvm.cpu.loop.LoopCompiler;
import spmvm.format.Formats;
import spmvm.machine.io.UsageException;
import spmvm.machine.io.UserCache;

/** Every back end and baseline. A new one is a line in {@link #BACKENDS} or {@link #BASELINES}. */
public final class Providers {
    public static final Provider CPU = new CpuProvider("cpu", true, false);
    public static final Provider NATIVE = new CpuProvider("native", true, true);
    public static final Provider OPENCL = new OpenClProvider("opencl");

    public static final Provider CRS = new CpuProvider("crs", false, false);
    public static final List<Provider> BACKENDS = List.of(CPU, NATIVE, OPENCL);

    public static final List<Provider> BASELINES = List.of(
            CRS,
            LibraryProvider.onCpu("mkl", () -> new Mkl(false)),
            LibraryProvider.onCpu("mkl-optimized", () -> new Mkl(true)),
            LibraryProvider.onCpu("rsb", Rsb::new),
            LibraryProvider.cusparse());

    private Providers() {}

    /** What a word of {@code --baseline} stands for. A format runs on {@code backend}. Throws {@link UsageException} for an unknown word. */
    public static Baseline baseline(String word, Provider backend, @Nullable Double pluginTimeout) {
        if (word.contains(".")) {
            return new Baseline(
                    word,
                    new PluginProvider(
                            Plugin.of(List.of(Path.of(word)), pluginTimeout).getFirst()));
        }
        return BASELINES.stream()
                .filter(baseline -> baseline.name().equals(word))
                .findFirst()
                .map(Baseline::of)
                .or(() -> Formats.named(word).map(format -> new Baseline(word, backend, format)))
                .orElseThrow(() -> new UsageException(
                        "--baseline: '" + word + "' is not one of " + BASELINES + ", a format or a plug-in's file"));
    }

    /** Throws {@link spmvm.support.UnavailableException} with the remedy if it does not work here. */
    public static LoopCompiler cCompiler() {
        return new CCompiler(UserCache.folder().resolve("native"), System.getenv());
    }
}
