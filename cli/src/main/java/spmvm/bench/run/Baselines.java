package spmvm.bench.run;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import spmvm.bench.backend.Baseline;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Devices;
import spmvm.bench.measure.ReadyKernel;
import spmvm.bench.plugin.PluginFailure;
import spmvm.input.option.Feature;
import spmvm.input.option.Options;
import spmvm.input.option.Settings;
import spmvm.kernel.Warning;
import spmvm.machine.io.Text;
import spmvm.support.UnavailableException;

/** The baselines of one matrix. Each is kept ready for one thread count and operation at a time. */
final class Baselines implements AutoCloseable {
    private static final double LIKE_PLACEMENT = 0.1;

    private final BiFunction<Baseline, Settings, Configuration> configure;
    private final Function<Configuration, ReadyKernel> prepare;
    private final Devices devices;
    private final Map<String, Ready> ready = new HashMap<>();
    private final Map<String, String> broken = new HashMap<>();

    private record Ready(Settings identity, ReadyKernel kernel) {}

    /** {@code configure} gives the configuration of a baseline beside a kernel with some settings. */
    Baselines(
            BiFunction<Baseline, Settings, Configuration> configure,
            Function<Configuration, ReadyKernel> prepare,
            Devices devices) {
        this.configure = configure;
        this.prepare = prepare;
        this.devices = devices;
    }

    ReadyKernel get(Configuration baseline) {
        Settings identity = baseline.settings().identity();
        Ready earlier = ready.get(baseline.name());
        if (earlier != null && earlier.identity().equals(identity)) {
            return earlier.kernel();
        }
        if (earlier != null) {
            // The others that are outdated go too, to free their memory. One that is current may be in use already.
            close(other -> !isFor(other.kernel().configuration(), baseline));
        }
        ReadyKernel kernel = prepare.apply(baseline);
        ready.put(baseline.name(), new Ready(identity, kernel));
        return kernel;
    }

    /** Whether a baseline is ready for the same product as another, on as many threads if it has any. */
    private static boolean isFor(Configuration own, Configuration other) {
        Settings settings = own.settings();
        return !own.name().equals(other.name())
                && settings.work().equals(other.settings().work())
                && (!settings.has(Options.THREADS)
                        || !other.settings().has(Options.THREADS)
                        || own.threads() == other.threads());
    }

    /** After a plug-in has broken while this configuration was measured. It may have been one of the baselines. */
    void recoverFrom(PluginFailure failure, Configuration measured) {
        if (measured.isBaseline()) {
            broken.put(measured.name(), String.valueOf(failure.getMessage()));
        }
        close();
    }

    /** Those that a configuration can fairly be timed against. The others add a warning. */
    List<ReadyKernel> rivalsOf(List<Baseline> baselines, Configuration configuration, List<Warning> warnings) {
        List<ReadyKernel> rivals = new ArrayList<>();
        for (Baseline baseline : configuration.isBaseline() ? List.<Baseline>of() : baselines) {
            try {
                if (broken.containsKey(baseline.name())) {
                    throw new UnavailableException(broken.get(baseline.name()));
                }
                ReadyKernel rival = get(configure.apply(baseline, configuration.settings()));
                if (!rival.isRight()) {
                    throw new UnavailableException("its result is wrong");
                }
                rivals.add(rival);
                rival.findings().warnings().stream()
                        .filter(warning -> warning.kind() == Warning.Kind.BASELINE)
                        .forEach(warnings::add);
                deviceWarning(configuration, rival.configuration()).ifPresent(warnings::add);
            } catch (UnavailableException | PluginFailure unusable) {
                warnings.add(
                        Warning.Kind.BASELINE.of("no speed-up over " + baseline.name() + ": " + unusable.getMessage()));
            }
        }
        return rivals;
    }

    private Optional<Warning> deviceWarning(Configuration own, Configuration rival) {
        String ours = devices.of(own.backend()).backend().device();
        String theirs = devices.of(rival.backend()).backend().device();
        String text = rival.name() + " runs on " + theirs + " and this kernel on " + ours
                + ", so their ratio is not like for like; --device and CUDA_VISIBLE_DEVICES choose the GPU";
        boolean isAlike = rival.features().contains(Feature.CPU_THREADS) || ours.equals(theirs);
        return isAlike ? Optional.empty() : Optional.of(Warning.Kind.BASELINE.of(text));
    }

    /** Says so if one side of a ratio has clearly more of its memory on its threads' nodes. */
    static Optional<Warning> placementWarning(@Nullable Double ownShare, ReadyKernel rival) {
        OptionalDouble other = rival.kernel().localShare();
        String text =
                "%.0f%% of this kernel's memory lies on its threads' NUMA nodes, and %.0f%% of that of %s, so their ratio is not like for like";
        if (ownShare == null || other.isEmpty() || Math.abs(ownShare - other.getAsDouble()) <= LIKE_PLACEMENT) {
            return Optional.empty();
        }
        return Optional.of(Warning.Kind.BASELINE.of(Text.format(
                text,
                100 * ownShare,
                100 * other.getAsDouble(),
                rival.configuration().name())));
    }

    @Override
    public void close() {
        close(_ -> true);
    }

    private void close(Predicate<Ready> isOutdated) {
        List<Ready> outdated = ready.values().stream().filter(isOutdated).toList();
        ready.values().removeIf(isOutdated);
        for (Ready baseline : outdated) {
            try {
                baseline.kernel().close();
            } catch (PluginFailure failure) {
                broken.put(baseline.kernel().configuration().name(), String.valueOf(failure.getMessage()));
            }
        }
    }
}
