package spmvm.machine;

import java.time.Duration;
import spmvm.counters.MemoryCounters;
import spmvm.counters.TrafficMeter;
import spmvm.cpu.Affinity;
import spmvm.cpu.CpuBackend;
import spmvm.kernel.MemoryStreams;
import spmvm.support.Heap;
import spmvm.support.UnavailableException;

/** Memory counters that have been checked against a stream of known size, with idle traffic subtracted. */
public record TrustedCounters(MemoryCounters counters, TrafficMeter meter) implements AutoCloseable {
    private static final Duration IDLE_TIME = Duration.ofMillis(100);
    private static final int PASSES = 2;

    /** Throws {@link UnavailableException} if they are missing, forbidden or wrong. */
    public static TrustedCounters open(CpuBackend cpu) {
        MemoryCounters counters = MemoryCounters.open();
        try {
            long bytes = BandwidthLadder.topBytes(Host.reportedCacheBytes(Affinity.allowedCpus()), Heap.free() * 3 / 4);
            try (MemoryStreams streams =
                    cpu.openStreams(bytes, Runtime.getRuntime().availableProcessors())) {
                streams.read(bytes, 1); // Flushes the lines that filling the memory left dirty.
                TrafficMeter meter = counters.lessIdleTraffic(IDLE_TIME);
                meter.requireAgreement(() -> streams.read(bytes, PASSES), PASSES * bytes);
                return new TrustedCounters(counters, meter);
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
