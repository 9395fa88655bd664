package spmvm.results.records;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A record's speed, from the median sample.
 *
 * @param secondsPerProduct one mean for each timed batch
 * @param referenceGflops the speed of a fixed loop between the batches, which shows how fast the machine was meanwhile
 * @param coreShare how much of the time in which it had work the thread that got least really had its core
 */
public record Timing(
        @Nullable Double gflops,
        @Nullable List<Double> gflopsCi95,
        @Nullable Double medianSeconds,
        List<Double> secondsPerProduct,
        @Nullable Integer productsPerSample,
        @Nullable Double referenceGflops,
        @Nullable Double coreShare) {
    public static final Timing NONE = new Timing(null, null, null, List.of(), null, null, null);
}
