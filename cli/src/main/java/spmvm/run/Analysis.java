package spmvm.run;

import java.util.Objects;
import java.util.function.LongToDoubleFunction;
import org.jspecify.annotations.Nullable;
import spmvm.measure.Samples;
import spmvm.model.TrafficModel;
import spmvm.result.Alpha;
import spmvm.result.Json;
import spmvm.result.Roofline;

/** Puts a measured time, and the counted and simulated traffic, into the paper's model. */
public record Analysis(Alpha alpha, Roofline roofline) {
    /** Counters are a few percent off, which can push an α of 0 this far below it. */
    private static final double LOWEST_CREDIBLE_ALPHA = -0.05;

    /** {@code simulation} takes a cache size, and gives NaN if the kernel's accesses are not known. */
    public static Analysis of(
            TrafficModel model, Samples samples, MemorySystem memory, AlphaMode mode, LongToDoubleFunction simulation) {
        double seconds = samples.seconds().median();
        double bandwidth = Objects.requireNonNullElse(memory.bandwidthGBs(), Double.NaN);
        boolean inCache = memory.holds(model.workingSetBytes());
        boolean fromMemory = memory.cacheBytes() != null && !inCache;
        Double fromTime = fromMemory ? credible(model.alphaFromTraffic(seconds * bandwidth * 1e9)) : null;
        Alpha alpha = mode == AlphaMode.OFF
                ? new Alpha(null, null, Json.known(model.idealAlpha()), null, null, null, "--alpha is off")
                : alpha(model, samples, memory, mode, simulation, fromTime);
        double bound = model.nnz() == 0 ? Double.NaN : model.gflops(bandwidth, model.idealAlpha());
        return new Analysis(
                alpha,
                new Roofline(
                        memory.bandwidthGBs(),
                        Json.known(model.bytesPerFlop(model.idealAlpha())),
                        Json.known(bound),
                        fromMemory ? Json.known(2e-9 * model.nnz() / seconds / bound) : null,
                        memory.cacheBytes() == null ? null : inCache,
                        fromMemory && alpha.value() != null ? Json.known(model.gflops(bandwidth, alpha.value())) : null,
                        memory.readGBs(),
                        memory.copyGBs(),
                        memory.cacheBytes(),
                        model.workingSetBytes()));
    }

    private static Alpha alpha(
            TrafficModel model,
            Samples samples,
            MemorySystem memory,
            AlphaMode mode,
            LongToDoubleFunction simulation,
            @Nullable Double fromTime) {
        Double ideal = Json.known(model.idealAlpha());
        Double counted = credible(model.alphaFromTraffic(samples.bytesPerProduct()));
        Double simulated =
                memory.cacheBytes() == null ? null : Json.known(simulation.applyAsDouble(memory.cacheBytes()));
        if (counted != null) {
            return new Alpha(counted, Alpha.Source.COUNTERS, ideal, counted, simulated, fromTime, null);
        }
        String note = Double.isNaN(samples.bytesPerProduct())
                ? null
                : "the counters saw less traffic than the matrix and y make, so these came partly from the cache";
        if (simulated != null && mode != AlphaMode.COUNTERS) {
            return new Alpha(simulated, Alpha.Source.SIMULATED, ideal, null, simulated, fromTime, note);
        }
        return new Alpha(
                null,
                null,
                ideal,
                null,
                simulated,
                fromTime,
                Objects.requireNonNullElse(note, "neither counted nor simulated for this run"));
    }

    private static @Nullable Double credible(double alpha) {
        return alpha >= LOWEST_CREDIBLE_ALPHA ? Json.known(Math.max(0, alpha)) : null;
    }
}
