package spmvm.results.records;

import org.jspecify.annotations.Nullable;

/** What reordering cost and changed. Both α are simulated, for CRS on one thread. */
public record Reordering(
        double seconds,
        int bandwidthBefore,
        int bandwidthAfter,
        @Nullable Double alphaBefore,
        @Nullable Double alphaAfter) {}
