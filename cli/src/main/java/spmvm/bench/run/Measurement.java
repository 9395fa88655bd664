package spmvm.bench.run;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Devices;
import spmvm.bench.measure.Interleaving;
import spmvm.bench.measure.ReadyKernel;
import spmvm.bench.measure.Samples;
import spmvm.cpu.ReferenceLoop;
import spmvm.input.option.Feature;
import spmvm.input.option.Options;
import spmvm.kernel.Warning;
import spmvm.machine.io.Text;
import spmvm.results.records.Speedup;
import spmvm.timing.Estimate;

/**
 * The timed batches of a kernel, and of the baselines that ran in turn with it.
 *
 * @param referenceGflops null for a kernel that does not run on the host's threads
 */
record Measurement(
        Samples own, List<Speedup> speedups, @Nullable Double referenceGflops, List<Warning> warnings) {
    /** A baseline that was disturbed makes a speed-up look good, however steady the kernel's own samples are. */
    private static final double UNSTEADY_RATIO = 1.25;

    /** The product does {@code flops} operations. */
    static Measurement of(ReadyKernel ready, List<ReadyKernel> rivals, Devices devices, double flops) {
        Configuration configuration = ready.configuration();
        double minSeconds = devices.request().get(Options.MIN_TIME);
        Interleaving turns = new Interleaving(minSeconds).checking(ready, devices.countersOf(configuration.backend()));
        rivals.forEach(rival -> turns.checking(rival, null));
        List<Double> machine = new ArrayList<>();
        Optional<ReferenceLoop> reference = configuration.features().contains(Feature.CPU_THREADS)
                ? Optional.of(devices.cpu().referenceLoop(configuration.threads()))
                : Optional.empty();
        List<Samples> samples = turns.run(() -> reference.ifPresent(loop -> machine.add(loop.gflops())));
        Samples own = samples.getFirst();
        List<Warning> warnings = new ArrayList<>(own.warnings(minSeconds));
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
        String text = "noisy: the speed-up over %s lies anywhere from %.2f to %.2f; stop other work";
        speedups.stream()
                .filter(speedup -> speedup.ci95().getLast()
                        > UNSTEADY_RATIO * speedup.ci95().getFirst())
                .limit(1)
                .map(speedup -> Text.format(
                        text,
                        speedup.over(),
                        speedup.ci95().getFirst(),
                        speedup.ci95().getLast()))
                .forEach(noisy -> warnings.add(Warning.Kind.NOISY.of(noisy)));
        return new Measurement(own, speedups, machine.isEmpty() ? null : pairedMedian(machine, own), warnings);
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
