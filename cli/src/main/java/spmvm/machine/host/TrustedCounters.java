package spmvm.machine.host;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.team.Topology;
import spmvm.kernel.MemoryStreams;
import spmvm.machine.counters.Events;
import spmvm.machine.counters.MemoryCounters;
import spmvm.machine.counters.TrafficMeter;
import spmvm.support.AvailableMemory;
import spmvm.support.UnavailableException;

/** Memory counters that have been checked against two streams: one from memory, and one from the last-level cache. */
public record TrustedCounters(MemoryCounters counters, Events events, TrafficMeter meter) implements AutoCloseable {
    private static final Duration IDLE_TIME = Duration.ofMillis(100);
    private static final int PASSES = 2;

    /** Beyond a core's own caches, and within the shared one, on most processors. */
    private static final long USUAL_CACHED_BYTES = 6L << 20;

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
                reasons.add(unusable.reason());
            }
        }
        throw new UnavailableException(reasons.stream().distinct().limit(2).collect(Collectors.joining("; and ")));
    }

    /** Says which counters work here. It throws as {@link #open} does. */
    public static String describe() {
        try (TrustedCounters trusted = open()) {
            return trusted.events().name() + " agree with a stream of known size";
        }
    }

    private static TrustedCounters check(MemoryCounters counters, Events events) {
        try (CpuBackend cpu = new CpuBackend()) {
            int threads = Runtime.getRuntime().availableProcessors();
            long bytes = BandwidthLadder.topBytes(Host.caches(threads).bytes(), threads, AvailableMemory::upTo);
            TrafficMeter meter;
            try (MemoryStreams streams = cpu.openStreams(bytes, threads)) {
                streams.read(bytes, 1); // Flushes the lines that filling the memory left dirty.
                meter = counters.lessIdleTraffic(IDLE_TIME);
                meter.requireAgreement(() -> streams.read(bytes, PASSES), PASSES * bytes);
            }
            long cached = heldByLastLevelAlone(Host.teamCpus(1).stream()
                    .flatMap(first -> Topology.HERE.caches(first).stream())
                    .toList());
            try (MemoryStreams streams = cpu.openStreams(cached, 1)) {
                int passes = (int) Math.ceilDiv(1L << 30, cached);
                streams.read(cached, passes / 8 + 1);
                meter.requireSilence(() -> streams.read(cached, passes), passes * cached);
            }
            return new TrustedCounters(counters, events, meter);
        } catch (UnavailableException untrusted) {
            counters.close();
            throw untrusted;
        }
    }

    /** As far above the last level but one as it is below the last. */
    static long heldByLastLevelAlone(List<Topology.Cache> levels) {
        long between = levels.size() < 2
                ? 0
                : (long) Math.sqrt((double) levels.getLast().bytes()
                        * levels.get(levels.size() - 2).bytes());
        return between == 0 ? USUAL_CACHED_BYTES : between;
    }

    @Override
    public void close() {
        counters.close();
    }
}
