package spmvm.result;

import java.util.List;
import org.jspecify.annotations.Nullable;
import spmvm.measure.Estimate;
import spmvm.measure.Samples;

/**
 * A record's speed, from the median sample.
 *
 * @param secondsPerProduct one mean for each timed batch
 */
public record Timing(
        @Nullable Double gflops,
        @Nullable List<Double> gflopsCi95,
        @Nullable Double medianSeconds,
        List<Double> secondsPerProduct,
        @Nullable Integer productsPerSample) {
    public static final Timing NONE = new Timing(null, null, null, List.of(), null);

    public static Timing of(Samples samples, long nnz) {
        Estimate gflops = samples.seconds().dividing(2e-9 * nnz);
        return new Timing(
                gflops.median(),
                gflops.interval(),
                samples.seconds().median(),
                samples.secondsPerProduct(),
                samples.productsPerSample());
    }
}
