package spmvm.plan;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import spmvm.baseline.Mkl;
import spmvm.baseline.Rsb;
import spmvm.cpu.c.CCompiler;
import spmvm.cpu.loop.LoopCompiler;
import spmvm.io.UserCache;
import spmvm.kernel.Variant;
import spmvm.opencl.OpenClBackend;

/** Every back end and baseline. A new one is a line in {@link #BACKENDS} or {@link #BASELINES}. Nothing is loaded until it is opened. */
public final class Providers {
    public static final Provider CPU = new Provider(
            "cpu",
            false,
            Provider.Runner.TEAM,
            EnumSet.of(
                    Variant.GATHER,
                    Variant.LOADS,
                    Variant.SCALAR,
                    Variant.VECTOR128,
                    Variant.VECTOR256,
                    Variant.VECTOR512),
            Provider.Context::cpu);

    public static final Provider NATIVE = new Provider(
            "native",
            false,
            Provider.Runner.TEAM,
            CPU.variants(),
            context -> context.cpu().with(context.styles().apply(cCompiler())));
    public static final Provider OPENCL = new Provider(
            "opencl",
            false,
            Provider.Runner.DEVICE,
            EnumSet.of(Variant.ROW, Variant.CHUNK, Variant.SPLIT),
            context -> new OpenClBackend(context.device(), context.turn()));

    public static final List<Provider> BACKENDS = List.of(CPU, NATIVE, OPENCL);

    public static final List<Provider> BASELINES = List.of(
            new Provider("crs", true, Provider.Runner.TEAM, Set.of(), Provider.Context::cpu),
            Provider.library("mkl", () -> new Mkl(false)),
            Provider.library("mkl-optimized", () -> new Mkl(true)),
            Provider.library("rsb", () -> new Rsb()));

    private Providers() {}

    /** Throws {@link spmvm.support.UnavailableException} with the remedy if it does not work here. */
    public static LoopCompiler cCompiler() {
        return new CCompiler(UserCache.folder().resolve("native"), System.getenv());
    }
}
