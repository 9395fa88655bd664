package spmvm.result;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The options that shape a record's figures without being part of its configuration.
 *
 * @param cacheBytes {@code --cache-size}, if given
 * @param caches their number, if that gave more than one
 * @param bandwidthGBs {@code --bandwidth}, if given
 * @param x {@code --x}, if given
 * @param processes {@code --forks}, if above 1
 */
public record Method(
        double minTimeSeconds,
        String alphaMode,
        @Nullable Long cacheBytes,
        @Nullable Integer caches,
        @Nullable Double bandwidthGBs,
        @Nullable String x,
        List<String> baselines,
        boolean probeX,
        @Nullable Integer processes) {}
