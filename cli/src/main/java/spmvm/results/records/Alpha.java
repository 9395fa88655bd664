package spmvm.results.records;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * How many values of x come from memory for each entry.
 *
 * @param value the counted figure where there is one, else the sampled, else the simulated
 * @param ideal 1/Nnzc
 * @param fromTime an upper bound, from time × bandwidth
 * @param note why a figure is missing or uncertain
 * @param events which hardware events were counted
 * @param sampled from timed loads of x
 */
public record Alpha(
        @Nullable Double value,
        @Nullable Source source,
        @Nullable Double ideal,
        @Nullable Double counters,
        @Nullable Double simulated,
        @Nullable Double fromTime,
        @Nullable String note,
        @Nullable String events,
        @Nullable Double sampled,
        @Nullable List<Double> sampledCi95) {
    public static final Alpha NONE = Blank.of(Alpha.class);

    public enum Source {
        COUNTERS,
        SAMPLED,
        SIMULATED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
