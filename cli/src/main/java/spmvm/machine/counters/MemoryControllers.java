package spmvm.machine.counters;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import spmvm.support.SystemFiles;

/** Finds the events that count reads and writes at every memory controller of every socket. */
final class MemoryControllers {
    private static final int BYTES_PER_COUNT = 64;

    private MemoryControllers() {}

    static List<PerfEvent> discover(Path devices) {
        // Servers have both kinds, which see the same traffic; desktop processors have only the second.
        List<PerfEvent> events = intel(devices, "uncore_imc(_\\d+)?", "cas_count_(read|write)");
        if (events.isEmpty()) {
            events = intel(devices, "uncore_imc_\\d+", "cas_count_(read|write)_sch\\d");
        }
        if (events.isEmpty()) {
            events = intel(devices, "uncore_imc(_free_running)?(_\\d+)?", "data_(read|write)s?");
        }
        return events.isEmpty() ? amd(devices) : events;
    }

    private static List<PerfEvent> intel(Path devices, String sources, String names) {
        return sources(devices, sources)
                .flatMap(source ->
                        source.eventNames(names).stream().flatMap(name -> source.named(name, BYTES_PER_COUNT).stream()))
                .toList();
    }

    private static List<PerfEvent> amd(Path devices) {
        return sources(devices, "amd_umc_\\d+")
                .flatMap(source -> Stream.concat(
                        source.encoded("cas_read", "event=0x0a,rdwrmask=1", BYTES_PER_COUNT).stream(),
                        source.encoded("cas_write", "event=0x0a,rdwrmask=2", BYTES_PER_COUNT).stream()))
                .toList();
    }

    private static Stream<EventSource> sources(Path devices, String pattern) {
        return SystemFiles.list(devices, pattern).stream().map(EventSource::new);
    }
}
