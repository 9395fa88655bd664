package spmvm.bench.run;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import spmvm.bench.backend.MemorySystem;
import spmvm.input.option.AlphaMode;
import spmvm.kernel.Warning;
import spmvm.machine.io.Json;
import spmvm.machine.io.Text;
import spmvm.machine.model.TrafficModel;
import spmvm.results.records.Alpha;
import spmvm.results.records.Roofline;

/**
 * Puts a measured time and α into the paper's model.
 *
 * @param warnings where the model is unsure, or the time is too good to be true
 */
public record Analysis(Alpha alpha, Roofline roofline, List<Warning> warnings) {

    /** Within this factor of the cache's size, what stays in it depends on its replacement policy and on other processes. */
    private static final double NEAR_CACHE = 2;

    /** A product may beat a bandwidth benchmark somewhat, but not by this factor. */
    private static final double BEYOND_REACH = 2;

    private static final String UNSURE =
            "matrix and vectors are about as large as the cache, so alpha and the bound are unsure";

    /**
     * For a kernel whose product takes {@code seconds}.
     *
     * @param cachesFilled how many times over the product fills its caches; NaN if their size is not known
     */
    public static Analysis of(
            TrafficModel model, double seconds, MemorySystem memory, double cachesFilled, AlphaSources sources) {
        double bandwidth = Objects.requireNonNullElse(memory.bandwidthGBs(), Double.NaN);
        boolean cacheKnown = !Double.isNaN(cachesFilled);
        boolean fromMemory = cachesFilled > 1;
        boolean unsure = cachesFilled > 1 / NEAR_CACHE && cachesFilled < NEAR_CACHE;
        Double fromTime = fromMemory ? AlphaSources.credible(model.alphaFromTraffic(seconds * bandwidth * 1e9)) : null;
        Alpha alpha = sources.combine(model, fromTime, unsure ? UNSURE : null);
        double bound = model.nnz() == 0 ? Double.NaN : model.gflops(bandwidth, model.idealAlpha());
        Roofline roofline = new Roofline(
                memory.bandwidthGBs(),
                Json.known(model.bytesPerFlop(model.idealAlpha())),
                Json.known(bound),
                fromMemory ? Json.known(1e-9 * model.operation().flops(model.nnz()) / seconds / bound) : null,
                fromMemory && memory.readGBs() != null
                        ? Json.known(1e-9 * model.bytesRead(model.idealAlpha()) / seconds / memory.readGBs())
                        : null,
                cacheKnown ? !fromMemory : null,
                fromMemory && alpha.value() != null ? Json.known(model.gflops(bandwidth, alpha.value())) : null,
                memory.readGBs(),
                memory.copyGBs(),
                cacheKnown ? memory.caches().bytes() : null,
                cacheKnown ? memory.caches().count() : null,
                model.workingSetBytes());
        List<Warning> warnings = new ArrayList<>();
        if (unsure && sources.mode() != AlphaMode.OFF) {
            warnings.add(Warning.Kind.MODEL.of(UNSURE));
        }

        sources.disagreement(model).ifPresent(warnings::add);
        beyondReach(1e-9 * model.matrixBytes() / seconds, memory, cachesFilled > 2 * NEAR_CACHE)
                .ifPresent(warnings::add);
        return new Analysis(alpha, roofline, warnings);
    }

    /** Warns if the matrix alone was read much faster than the same threads or device can stream. */
    private static Optional<Warning> beyondReach(double matrixGBs, MemorySystem memory, boolean surelyFromMemory) {
        Double limit = surelyFromMemory ? memory.readGBs() : memory.peakGBs();
        return limit == null || matrixGBs <= BEYOND_REACH * limit
                ? Optional.empty()
                : Optional.of(Warning.Kind.CLOCK.of(Text.format(
                        "this figure means %.0f GB/s, where the machine was measured to stream %.0f; do not trust it, and try --refresh",
                        matrixGBs, limit)));
    }
}
