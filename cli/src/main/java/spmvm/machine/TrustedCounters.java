package spmvm.machine;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import spmvm.counters.Events;
import spmvm.counters.MemoryCounters;
import spmvm.counters.TrafficMeter;
import spmvm.cpu.Affinity;
import spmvm.cpu.CpuBackend;
import spmvm.kernel.MemoryStreams;
import spmvm.measure.Samples;
import spmvm.support.Heap;
import spmvm.support.UnavailableException;

/** Memory counters that have been checked against a stream of known size. */
public record TrustedCounters(MemoryCounters counters, Samples.Meter meter) implements AutoCloseable {
    private static final Duration IDLE_TIME = Duration.ofMillis(100);
    private static final int PASSES = 2;

    /**
     * The first kind that works; or an {@link UnavailableException} with what is wrong with each. Call this before any
     * team or device starts its threads, since a process's own events count only threads that start after them.
     */
    public static TrustedCounters open() {
        List<String> reasons = new ArrayList<>();
        for (MemoryCounters.Choice choice : MemoryCounters.choices()) {
            try {
                return check(choice.opener().get(), choice.events());
            } catch (UnavailableException unusable) {
                reasons.add(String.valueOf(unusable.getMessage()));
            }
        }
        throw new UnavailableException(reasons.stream().distinct().limit(2).collect(Collectors.joining("; and ")));
    }

    private static TrustedCounters check(MemoryCounters counters, Events events) {
        try (CpuBackend cpu = new CpuBackend()) {
            long bytes = BandwidthLadder.topBytes(Host.reportedCacheBytes(Affinity.allowedCpus()), Heap.free() * 3 / 4);
            try (MemoryStreams streams =
                    cpu.openStreams(bytes, Runtime.getRuntime().availableProcessors())) {
                streams.read(bytes, 1); // Flushes the lines that filling the memory left dirty.
                TrafficMeter meter = counters.lessIdleTraffic(IDLE_TIME);
                meter.requireAgreement(() -> streams.read(bytes, PASSES), PASSES * bytes);
                return new TrustedCounters(counters, new Samples.Meter(events, meter));
            }
        } catch (UnavailableException untrusted) {
            counters.close();
            throw untrusted;
        }
    }

    @Override
    public void close() {
        counters.close();
    }
}
