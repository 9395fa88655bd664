package spmvm.bench.backend;

import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import spmvm.format.Format;
import spmvm.format.Layout;
import spmvm.input.Shape;
import spmvm.input.option.Feature;
import spmvm.input.option.Options;
import spmvm.input.option.Settings;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.MemoryStreams;
import spmvm.kernel.Operation;
import spmvm.kernel.Variant;
import spmvm.machine.host.MemoryProfile;
import spmvm.matrix.Precision;
import spmvm.matrix.SparseMatrix;
import spmvm.opencl.DeviceInfo;
import spmvm.opencl.OpenClBackend;

/** Our kernels on an OpenCL device. */
record OpenClProvider(String name) implements Provider {
    private static final int TALLEST_CHUNK = 64;

    @Override
    public Set<Feature> features(Format format) {
        Set<Feature> features = EnumSet.of(Feature.DEVICE, Feature.OWN_KERNEL);
        if (format.has(Format.Trait.OPENCL_VARIANTS)) {
            features.addAll(Set.of(Feature.VARIANTS, Feature.PREFETCHING));
            if (!format.has(Format.Trait.PACKED_FOR_KERNEL)) {
                features.add(Feature.SHARED_ROWS);
            }
        }
        return features;
    }

    @Override
    public Optional<String> refusal(Format format, Operation operation) {
        return format.refusal(operation, false);
    }

    @Override
    public Set<Variant> variants() {
        return EnumSet.of(Variant.ROW, Variant.CHUNK, Variant.SPLIT);
    }

    /** Sharing rows, by T or by splitting, takes a single real vector, and one of the two is enough. */
    @Override
    public boolean isWorthTuning(Format format, KernelOptions options) {
        boolean isPlain = options.operation().isPlain();
        return options.variant() == Variant.SPLIT
                ? isPlain && options.threadsPerRow() == 1 && format.has(Format.Trait.PLAIN_PADDING)
                : isPlain || options.threadsPerRow() == 1;
    }

    @Override
    public Device open(Devices run) {
        return open(run, run.request().find(Options.DEVICE_SELECTOR).orElse(null));
    }

    @Override
    public Map<String, Supplier<Device>> eachDevice(Devices run) {
        Map<String, Supplier<Device>> all = new LinkedHashMap<>();
        OpenClBackend.devices()
                .forEach(info -> all.put(
                        name + " " + info.index() + " " + info.name(),
                        () -> open(run, Integer.toString(info.index()))));
        return all;
    }

    private static Device open(Devices run, @Nullable String selector) {
        OpenClBackend backend = new OpenClBackend(selector, run.turn());
        return new Opened(backend, new Memory(run) {
            @Override
            MemoryProfile profile(int threads) {
                return run.profiles().of(backend);
            }

            @Override
            MemoryStreams openStreams(long bytes, int threads) {
                return backend.openStreams(bytes);
            }

            @Override
            long largestBuffer() {
                return backend.info().maxBufferBytes();
            }
        });
    }

    private record Opened(OpenClBackend backend, Memory memory) implements Device {
        @Override
        public Shape shape(Precision precision) {
            List<Variant> variants = backend.usualVariant() == Variant.ROW
                    ? List.of(Variant.AUTO, Variant.SPLIT)
                    : List.of(Variant.AUTO, Variant.SPLIT, Variant.ROW);
            return new Shape(backend.lanes(precision), TALLEST_CHUNK, variants);
        }

        @Override
        public Precision widestPrecision() {
            return backend.info().fp64() ? Precision.DOUBLE : Precision.SINGLE;
        }

        @Override
        public boolean isSeenByCounters() {
            return backend.info().type() == DeviceInfo.Type.CPU;
        }

        /** A packed format is made for the kernel that the device would pick. */
        @Override
        public Layout layout(Settings settings, SparseMatrix matrix) {
            boolean isOpen = settings.getOrDefault(Options.VARIANT) == Variant.AUTO;
            return Device.super.layout(
                    isOpen ? settings.with(Options.VARIANT, backend.usualVariant()) : settings, matrix);
        }
    }

    @Override
    public String toString() {
        return name;
    }
}
