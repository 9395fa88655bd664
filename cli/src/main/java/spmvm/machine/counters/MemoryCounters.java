package spmvm.machine.counters;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.support.UnavailableException;

/** Open counters of memory traffic. Those of the memory controllers see whole sockets, and so other processes too. */
public final class MemoryCounters implements TrafficMeter, AutoCloseable {
    // The generic events of linux/perf_event.h.
    private static final int HARDWARE = 0;
    private static final int HARDWARE_CACHE = 3;
    private static final long CACHE_MISSES = 3;
    private static final long LAST_LEVEL = 2;
    private static final long PREFETCH = 2 << 8;
    private static final long MISS = 1 << 16;
    private static final int LINE_BYTES = 64;

    private final List<PerfCounter> counters = new ArrayList<>();

    MemoryCounters(List<PerfEvent> events) {
        try {
            events.forEach(event -> counters.add(new PerfCounter(event)));
        } catch (UnavailableException refused) {
            close();
            throw refused;
        }
    }

    /** A kind of events. Opening throws {@link UnavailableException} with the reason and what would enable them. */
    public record Choice(Events events, Supplier<MemoryCounters> opener) {}

    /** The best first. Processors differ in whether their misses include prefetches, so each choice needs checking. */
    public static List<Choice> choices() {
        PerfEvent readMisses = ownEvent("LLC-load-misses", HARDWARE_CACHE, LAST_LEVEL | MISS);
        return List.of(
                new Choice(new Events("memory controllers", true), MemoryCounters::ofControllers),
                ofOwnEvents(ownEvent("cache-misses", HARDWARE, CACHE_MISSES)),
                ofOwnEvents(readMisses, ownEvent("LLC-prefetch-misses", HARDWARE_CACHE, LAST_LEVEL | PREFETCH | MISS)),
                ofOwnEvents(readMisses));
    }

    private static PerfEvent ownEvent(String name, int type, long config) {
        return new PerfEvent(name, type, List.of(config, 0L, 0L), PerfEvent.THIS_PROCESS, LINE_BYTES);
    }

    private static Choice ofOwnEvents(PerfEvent... events) {
        return new Choice(
                new Events(Stream.of(events).map(PerfEvent::name).collect(Collectors.joining("+")), false),
                () -> new MemoryCounters(List.of(events)));
    }

    private static MemoryCounters ofControllers() {
        List<PerfEvent> events;
        try {
            events = MemoryControllers.discover(Path.of("/sys/bus/event_source/devices"));
        } catch (IllegalArgumentException malformed) {
            throw new UnavailableException(
                    "the memory controllers' events are not understood: " + malformed.getMessage(), malformed);
        }
        if (events.isEmpty()) {
            throw new UnavailableException(
                    "this system shows no memory-controller events (uncore_imc, amd_umc); they need Linux on bare metal, "
                            + "an Intel or Zen 4+ processor, and the intel_uncore or amd_uncore module");
        }
        return new MemoryCounters(events);
    }

    @Override
    public double bytesDuring(Runnable work) {
        List<PerfCounter.Reading> before =
                counters.stream().map(PerfCounter::read).toList();
        work.run();
        return IntStream.range(0, counters.size())
                .mapToDouble(i -> counters.get(i).read().since(before.get(i))
                        * counters.get(i).event().scale())
                .sum();
    }

    @Override
    public void close() {
        counters.forEach(PerfCounter::close);
        counters.clear();
    }
}
