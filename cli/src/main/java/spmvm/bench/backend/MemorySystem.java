package spmvm.bench.backend;

import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import spmvm.cpu.team.Caches;
import spmvm.input.option.Options;
import spmvm.input.option.Request;
import spmvm.machine.host.MemoryProfile;
import spmvm.machine.io.Terminal;
import spmvm.support.UnavailableException;

/**
 * The bandwidth and caches that the model uses: measured or given, and null where neither.
 *
 * @param peakGBs the fastest reading of any working set, which came from a near cache
 * @param caches those of all processes
 * @param ownCaches the part of them that falls to this process
 */
public record MemorySystem(
        @Nullable Double bandwidthGBs,
        @Nullable Double readGBs,
        @Nullable Double copyGBs,
        @Nullable Double peakGBs,
        Caches caches,
        Caches ownCaches) {

    public static final MemorySystem UNKNOWN = new MemorySystem(null, null, null, null, Caches.UNKNOWN, Caches.UNKNOWN);

    /** What is given, and for the rest, what is measured. A measured cache is taken to be divided as the reported one is. */
    public static MemorySystem of(
            Request request, Caches reported, Terminal terminal, Supplier<MemoryProfile> measurement) {
        Double bandwidthGBs = request.find(Options.BANDWIDTH).orElse(null);
        Caches given = request.caches();
        if (bandwidthGBs == null || !given.isKnown()) {
            try {
                MemoryProfile measured = measurement.get();
                Caches caches = given.isKnown()
                        ? given
                        : reported.holding(Objects.requireNonNullElse(measured.cacheBytes(), 0L));
                double bandwidth = Objects.requireNonNullElse(bandwidthGBs, measured.bandwidthGBs());
                return new MemorySystem(
                        bandwidth, measured.readGBs(), measured.copyGBs(), measured.peakGBs(), caches, caches);
            } catch (UnavailableException unmeasurable) {
                terminal.warn(
                        (given.isKnown() || reported.isKnown() ? "no roofline: " : "no roofline or simulated alpha: ")
                                + unmeasurable.getMessage());
            }
        }
        return unmeasured(request, reported);
    }

    /** What is given, and for the cache otherwise what the system reports. */
    static MemorySystem unmeasured(Request request, Caches reported) {
        Caches caches = request.caches().isKnown() ? request.caches() : reported;
        return new MemorySystem(request.find(Options.BANDWIDTH).orElse(null), null, null, null, caches, caches);
    }
}
