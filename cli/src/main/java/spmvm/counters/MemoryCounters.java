package spmvm.counters;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import spmvm.support.UnavailableException;

/** The open counters of all memory controllers. They see whole sockets, and so other processes too. */
public final class MemoryCounters implements TrafficMeter, AutoCloseable {
    private final List<PerfCounter> counters = new ArrayList<>();

    MemoryCounters(List<PerfEvent> events) {
        try {
            events.forEach(event -> counters.add(new PerfCounter(event)));
        } catch (UnavailableException refused) {
            close();
            throw refused;
        }
    }

    /** Throws {@link UnavailableException} with the reason and what would enable them. */
    public static MemoryCounters open() {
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
