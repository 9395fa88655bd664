package spmvm.bench.backend;

import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import spmvm.bench.baseline.LibraryBackend;
import spmvm.bench.baseline.SparseLibrary;
import spmvm.bench.plugin.Cusparse;
import spmvm.format.Format;
import spmvm.input.option.Feature;
import spmvm.kernel.Backend;
import spmvm.machine.io.InputException;

/** A vendor's library. */
record LibraryProvider(String name, Set<Feature> features, Function<Devices, Device> opener) implements Provider {
    static LibraryProvider onCpu(String name, Supplier<SparseLibrary> library) {
        Set<Feature> features = Set.of(Feature.CPU_THREADS, Feature.SYMMETRIC_MODE, Feature.ONE_TRIANGLE);
        return new LibraryProvider(
                name, features, run -> new Loaded(new LibraryBackend(library.get()), run.hostMemory()));
    }

    /** NVIDIA's library is a plug-in that comes with spmvm, and is built against the user's own CUDA. */
    static LibraryProvider cusparse() {
        return new LibraryProvider("cusparse", Set.of(), run -> {
            try {
                return new PluginProvider(Cusparse.plugin(System.getenv())).open(run);
            } catch (InputException failure) {
                throw Cusparse.explain(failure);
            }
        });
    }

    @Override
    public Set<Feature> features(Format format) {
        return features;
    }

    @Override
    public Device open(Devices run) {
        return opener.apply(run);
    }

    private record Loaded(Backend backend, Memory memory) implements Device {
        @Override
        public boolean hasKnownAccesses() {
            return false;
        }
    }

    @Override
    public String toString() {
        return name;
    }
}
