package spmvm.bench.backend;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import spmvm.format.Format;
import spmvm.input.option.Feature;
import spmvm.input.option.Request;
import spmvm.input.option.Settings;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.kernel.Variant;
import spmvm.support.UnavailableException;

/** A back end, a library or a plug-in. It says which kernels it has for each format. Nothing is loaded until it is opened. */
public interface Provider {
    String name();

    /** These decide which options apply. */
    Set<Feature> features(Format format);

    /** Throws {@link UnavailableException} with the remedy if it does not work here. */
    Device open(Devices run);

    /** For the self-test: a way to open each of its devices, by the name of that device. */
    default Map<String, Supplier<Device>> eachDevice(Devices run) {
        return Map.of(name(), () -> open(run));
    }

    /** The values of {@code --kernel} that are its own, beside {@code auto}. */
    default Set<Variant> variants() {
        return Set.of();
    }

    default boolean offers(Variant variant) {
        return variant == Variant.AUTO || variants().contains(variant);
    }

    /** The formats that it runs when a sweep asks for these. */
    default List<Format> formats(List<Format> asked) {
        return asked;
    }

    /** Why it has no kernel for a format and an operation, if it has none. */
    default Optional<String> refusal(Format format, Operation operation) {
        return format.refusal(operation, true);
    }

    /** Adds the fields by which a record names it, beside its name. */
    default Settings identify(Settings settings) {
        return settings;
    }

    /** The request that measures it, if {@code request} holds the rest of a configuration. */
    default Request select(Request request) {
        return request;
    }

    /** Whether the tuner tries every format on it, or only the winners of one of the other {@code searched} back ends. */
    default boolean startsTuning(List<Provider> searched) {
        return true;
    }

    /** False for a kernel that cannot run, or is the same as another. */
    default boolean isWorthTuning(Format format, KernelOptions options) {
        return true;
    }
}
