package spmvm.bench.backend;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.jit.StyleChooser;
import spmvm.cpu.loop.VectorSupport;
import spmvm.cpu.loop.XAccess;
import spmvm.format.Format;
import spmvm.input.Shape;
import spmvm.input.option.Feature;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Variant;
import spmvm.matrix.Precision;
import spmvm.matrix.SellMatrix;

/**
 * Our loops on our thread team, on the Vector API or as C.
 *
 * @param hasKernels whether options may pick its kernels, which they may not for the CRS that serves as a yardstick
 */
record CpuProvider(String name, boolean hasKernels, boolean compilesC) implements Provider {
    @Override
    public Set<Feature> features(Format format) {
        Set<Feature> features = EnumSet.of(Feature.CPU_THREADS, Feature.THREAD_TEAM);
        features.add(format.has(Format.Trait.SYMMETRIC) ? Feature.ONE_TRIANGLE : Feature.SCHEDULES);
        if (hasKernels) {
            features.addAll(Set.of(Feature.OWN_KERNEL, Feature.LOOP_FORMS));
        }
        if (format.has(Format.Trait.CPU_VARIANTS)) {
            features.add(Feature.VARIANTS);
        }
        if (compilesC) {
            features.add(Feature.PREFETCHING);
        }
        return features;
    }

    @Override
    public Set<Variant> variants() {
        Set<Variant> variants = EnumSet.of(
                Variant.SCALAR, Variant.VECTOR128, Variant.VECTOR256, Variant.VECTOR512, Variant.GATHER, Variant.LOADS);
        if (!compilesC) {
            variants.add(Variant.PLAIN);
        }
        return variants;
    }

    /** C runs the same loops, and mostly a little faster. */
    @Override
    public boolean startsTuning(List<Provider> searched) {
        return compilesC || !searched.contains(Providers.NATIVE);
    }

    /** Several vectors and the symmetric format read x without gathering. */
    @Override
    public boolean isWorthTuning(Format format, KernelOptions options) {
        boolean gathers = options.operation().isPlain() && !format.has(Format.Trait.SYMMETRIC);
        return gathers || (options.variant() != Variant.GATHER && options.variant() != Variant.LOADS);
    }

    @Override
    public Device open(Devices run) {
        return new Team(compilesC ? run.cpu().with(run.stylesFor(Providers.cCompiler())) : run.cpu(), run.hostMemory());
    }

    private record Team(CpuBackend backend, Memory memory) implements Device {
        @Override
        public StyleChooser styles() {
            return backend.styles();
        }

        @Override
        public Shape shape(Precision precision) {
            VectorSupport vectors = styles().compiler().vectors();
            List<Variant> variants = new ArrayList<>(List.of(Variant.AUTO));
            if (vectors.gather()
                    && styles().costs().of(precision, vectors.bits()).areClose()) {
                boolean gathers = styles().choose(Variant.AUTO, precision).access() == XAccess.GATHER;
                variants.add(gathers ? Variant.LOADS : Variant.GATHER);
            }
            if (vectors.bits() > 256) {
                variants.add(Variant.VECTOR256);
            }
            return new Shape(vectors.bits() / Byte.SIZE / precision.bytes(), SellMatrix.STRIP_HEIGHT, variants);
        }
    }

    @Override
    public String toString() {
        return name;
    }
}
