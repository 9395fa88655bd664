package spmvm.results.records;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How many times faster than a baseline a record's kernel ran, from interleaved samples.
 *
 * @param baselineGflops the baseline's speed in those samples: the record's over the value
 * @param kernel the baseline's code that ran
 * @param codePath the build of that code which the library chose for this processor
 */
public record Speedup(
        String over,
        double value,
        List<Double> ci95,
        @Nullable Double baselineGflops,
        @Nullable String kernel,
        @Nullable String codePath) {}
