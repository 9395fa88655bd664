package spmvm.bench.run;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Devices;
import spmvm.bench.measure.Interleaving;
import spmvm.bench.measure.ReadyKernel;
import spmvm.bench.measure.Samples;
import spmvm.cpu.ReferenceLoop;
import spmvm.cpu.team.Caches;
import spmvm.input.option.Feature;
import spmvm.input.option.Options;
import spmvm.kernel.Warning;
import spmvm.machine.host.CoreShare;
import spmvm.machine.io.Json;
import spmvm.machine.io.Text;
import spmvm.results.records.Speedup;
import spmvm.results.records.Timing;
import spmvm.timing.Estimate;

/** The timed batches of a kernel, and of the baselines that ran in turn with it. */
record Measurement(Samples own, Timing timing, List<Speedup> speedups, List<Warning> warnings) {
    /** A baseline that was disturbed makes a speed-up look good, however steady the kernel's own samples are. */
    private static final double UNSTEADY_RATIO = 1.25;

    /** Threads that got less than this part of their fair time were competing with other work. */
    private static final double LEAST_CORE_SHARE = 0.9;
    /** The system hands a core on every few milliseconds, so a shorter stretch could miss a competitor. */
    private static final double SHORTEST_STRETCH_SECONDS = 0.02;

    private static final int AIMED_STRETCHES = 8;

    /** A matrix that fills the caches this many times over has left them before it is read again. */
    private static final int STREAMED_TIMES_THE_CACHE = 8;

    static Measurement of(ReadyKernel ready, List<ReadyKernel> rivals, Devices devices, Workload workload) {
        Configuration configuration = ready.configuration();
        double flops = configuration
                .operation()
                .flops(requireNonNull(workload.problem().info().nnz()));
        double entriesPerRow =
                Objects.requireNonNullElse(workload.problem().info().nnzPerRow(), 0.0);
        boolean isOnHost = configuration.features().contains(Feature.CPU_THREADS);
        double minSeconds = devices.request().get(Options.MIN_TIME);
        Interleaving turns = new Interleaving(minSeconds, workload::holdsForAll)
                .checking(ready, entriesPerRow, devices.countersOf(configuration.backend()));
        rivals.forEach(rival -> turns.checking(rival, entriesPerRow, null));
        Caches caches = workload.memory(configuration).ownCaches();
        if (workload.holdsForAll(
                isStreamed(ready, caches) && rivals.stream().allMatch(rival -> isStreamed(rival, caches)))) {
            turns.withoutWarming();
        }
        List<Double> machine = new ArrayList<>();
        Optional<ReferenceLoop> reference =
                isOnHost ? Optional.of(devices.cpu().referenceLoop(configuration.threads())) : Optional.empty();
        CoreShare cores = new CoreShare(Math.max(SHORTEST_STRETCH_SECONDS, minSeconds / AIMED_STRETCHES));
        List<Samples> samples = turns.run(cores::during, () -> reference.ifPresent(loop -> machine.add(loop.gflops())));
        Double coreShare = Json.known(
                workload.least(isOnHost ? cores.finish().orElse(Double.POSITIVE_INFINITY) : Double.POSITIVE_INFINITY));
        Samples own = samples.getFirst();
        List<Warning> warnings = new ArrayList<>(own.warnings(minSeconds));
        // More threads than cores take turns on them even on a quiet machine, and not evenly.
        int threadsPerCore =
                Math.ceilDiv(configuration.threads(), Runtime.getRuntime().availableProcessors());
        if (coreShare != null && coreShare * (2 * threadsPerCore - 1) < LEAST_CORE_SHARE) {
            String text =
                    "its threads had to share their cores with other work, and one ran only %.0f%% of the time; this figure is too low";
            warnings.add(Warning.Kind.SHARED.of(Text.format(text, 100 * coreShare)));
        }
        List<Speedup> speedups = new ArrayList<>();
        for (int i = 0; i < rivals.size(); i++) {
            ReadyKernel rival = rivals.get(i);
            Samples theirs = samples.get(i + 1);
            String name = rival.configuration().name();
            if (theirs.mismatch().isPresent() || theirs.reusesResults()) {
                warnings.add(Warning.Kind.BASELINE.of(
                        "no speed-up over " + name + ": " + theirs.mismatch().orElse("it reuses results")));
                continue;
            }
            Estimate ratio = own.speedOver(theirs);
            double theirGflops = 1e-9 * flops / own.seconds().median() / ratio.median();
            speedups.add(new Speedup(
                    name,
                    ratio.median(),
                    ratio.interval(),
                    theirGflops,
                    rival.kernel().name(),
                    rival.kernel().codePath().orElse(null)));
        }
        String unsteady = "noisy: the speed-up over %s lies anywhere from %.2f to %.2f; stop other work";
        speedups.stream()
                .filter(speedup -> speedup.ci95().getLast()
                        > UNSTEADY_RATIO * speedup.ci95().getFirst())
                .limit(1)
                .map(speedup -> Text.format(
                        unsteady,
                        speedup.over(),
                        speedup.ci95().getFirst(),
                        speedup.ci95().getLast()))
                .forEach(noisy -> warnings.add(Warning.Kind.NOISY.of(noisy)));
        return new Measurement(
                own,
                own.timing(flops, machine.isEmpty() ? null : pairedMedian(machine, own), coreShare),
                speedups,
                warnings);
    }

    private static boolean isStreamed(ReadyKernel ready, Caches caches) {
        Configuration configuration = ready.configuration();
        long bytes = ready.conversions().stream()
                .mapToLong(part -> configuration.operation().streamedBytes(part.matrix()))
                .sum();
        return configuration.features().contains(Feature.CPU_THREADS)
                && caches.isKnown()
                && bytes > STREAMED_TIMES_THE_CACHE * caches.bytes();
    }

    /** The machine may change its speed during the run, so each reading counts only beside the batch that it followed. */
    private static double pairedMedian(List<Double> speeds, Samples own) {
        List<Double> relative = IntStream.range(0, speeds.size())
                .mapToObj(i -> speeds.get(i) * own.secondsPerProduct().get(i))
                .toList();
        return Estimate.of(relative).median() / own.seconds().median();
    }

    /** The one over the fastest baseline. */
    @Nullable
    Speedup speedup() {
        return speedups.stream().min(Comparator.comparingDouble(Speedup::value)).orElse(null);
    }
}
