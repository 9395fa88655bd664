package spmvm.bench.run;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import spmvm.bench.measure.Samples;
import spmvm.input.option.AlphaMode;
import spmvm.kernel.Warning;
import spmvm.machine.io.Json;
import spmvm.machine.io.Text;
import spmvm.machine.model.SampledAlpha;
import spmvm.machine.model.TrafficModel;
import spmvm.results.records.Alpha;

/**
 * What the counters, the timed loads and the simulation say of a product's α. Each may have nothing to say.
 *
 * @param unsampled why there is no sampled figure, if one was wanted
 */
public record AlphaSources(
        AlphaMode mode,
        Samples.@Nullable Traffic traffic,
        @Nullable SampledAlpha sampled,
        @Nullable String unsampled,
        @Nullable Double simulated) {
    /** Counters are a few percent off, which can push an α of 0 this far below it. */
    private static final double LOWEST_CREDIBLE_ALPHA = -0.05;

    /** A sampled and a simulated α disagree if they differ by this factor, and that changes the bound by the second. */
    private static final double WIDE_FACTOR = 2;

    private static final double WIDE_BOUND_FACTOR = 1.15;

    static @Nullable Double credible(double alpha) {
        return alpha >= LOWEST_CREDIBLE_ALPHA ? Json.known(Math.max(0, alpha)) : null;
    }

    /** The note is a remark that applies whatever the source is. */
    public Alpha combine(TrafficModel model, @Nullable Double fromTime, @Nullable String note) {
        Double ideal = Json.known(model.idealAlpha());
        if (mode == AlphaMode.OFF) {
            return new Alpha(null, null, ideal, null, null, null, "--alpha is off", null, null, null);
        }
        List<String> notes = new ArrayList<>();
        Double counted = null;
        String events = null;
        if (traffic != null) {
            double bytes = traffic.bytesPerProduct();
            counted = credible(
                    traffic.events().countsWrites() ? model.alphaFromTraffic(bytes) : model.alphaFromReads(bytes));
            if (counted == null) {
                notes.add(
                        "the counters saw less traffic than the matrix and y make, so these came partly from the cache");
            } else {
                events = traffic.events().name();
            }
        }
        if (unsampled != null) {
            notes.add("not sampled: " + unsampled);
        }
        Double timed = sampled == null ? null : sampled.value();
        Double value = counted != null || mode == AlphaMode.COUNTERS ? counted : timed != null ? timed : simulated;
        Alpha.Source source =
                counted != null ? Alpha.Source.COUNTERS : timed != null ? Alpha.Source.SAMPLED : Alpha.Source.SIMULATED;
        if (note != null) {
            notes.add(note);
        }
        if (value == null && notes.isEmpty()) {
            notes.add("neither measured nor simulated for this run");
        }
        String all = notes.isEmpty() ? null : String.join("; ", notes);
        List<Double> interval = sampled == null ? null : sampled.interval();
        return new Alpha(
                value,
                value == null ? null : source,
                ideal,
                counted,
                simulated,
                fromTime,
                all,
                events,
                timed,
                interval);
    }

    public Optional<Warning> disagreement(TrafficModel model) {
        if (sampled == null || simulated == null) {
            return Optional.empty();
        }
        double nearest = Math.clamp(simulated, sampled.low(), sampled.high());
        double smaller = Math.min(nearest, simulated);
        double larger = Math.max(nearest, simulated);
        if (!(larger > WIDE_FACTOR * smaller && model.bytes(larger) > WIDE_BOUND_FACTOR * model.bytes(smaller))) {
            return Optional.empty();
        }
        String text =
                "alpha was sampled as %.2f and simulated as %.2f; the simulation assumes an LRU cache that no other program uses";
        return Optional.of(Warning.Kind.MODEL.of(Text.format(text, sampled.value(), simulated)));
    }
}
