package spmvm.bench.measure;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import spmvm.kernel.Warning;
import spmvm.machine.counters.Events;
import spmvm.machine.io.Text;
import spmvm.results.records.Timing;
import spmvm.timing.Estimate;

/**
 * The timed batches of one kernel.
 *
 * @param secondsPerProduct one mean for each batch, in the order taken
 * @param traffic the counted memory traffic, if any
 * @param mismatch how y differed afterwards from what the products should have given
 * @param reusesResults whether the kernel is much faster with an x that it has seen before
 */
public record Samples(
        List<Double> secondsPerProduct,
        int productsPerSample,
        @Nullable Traffic traffic,
        Optional<String> mismatch,
        boolean reusesResults) {

    public record Traffic(Events events, double bytesPerProduct) {}

    private static final double NOISY_HALF_WIDTH = 0.05;

    public Estimate seconds() {
        return Estimate.of(secondsPerProduct);
    }

    /** The speed, if one product does {@code flops} operations. */
    public Timing timing(double flops, @Nullable Double referenceGflops, @Nullable Double coreShare) {
        Estimate gflops = seconds().dividing(1e-9 * flops);
        return new Timing(
                gflops.median(),
                gflops.interval(),
                seconds().median(),
                secondsPerProduct,
                productsPerSample,
                referenceGflops,
                coreShare);
    }

    /** How many times faster these are than others that were interleaved with them. */
    public Estimate speedOver(Samples other) {
        return Estimate.ofRatios(other.secondsPerProduct, secondsPerProduct);
    }

    public List<Warning> warnings(double minSeconds) {
        List<Warning> warnings = new ArrayList<>();
        double halfWidth = seconds().relativeHalfWidth();
        if (halfWidth > NOISY_HALF_WIDTH) {
            String text = "noisy: the 95%% interval is +-%.1f%%; stop other work, or try --min-time %.0f";
            warnings.add(Warning.Kind.NOISY.of(Text.format(text, 100 * halfWidth, Math.ceil(4 * minSeconds))));
        }
        if (reusesResults) {
            warnings.add(
                    Warning.Kind.CLOCK.of(
                            "this kernel is much faster with an x that it has seen before, so it reuses results; do not trust this figure"));
        }
        return warnings;
    }
}
