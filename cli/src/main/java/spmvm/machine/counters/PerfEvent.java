package spmvm.machine.counters;

import java.util.List;

/**
 * An event as {@code perf_event_open} takes it.
 *
 * @param configs the attribute's config, config1 and config2
 * @param cpu the CPU on which to count; for an uncore event it stands for its socket. {@link #THIS_PROCESS} stands for none.
 * @param scale what one count is worth: bytes, for a memory controller
 */
record PerfEvent(String name, int type, List<Long> configs, int cpu, double scale) {
    /** Counts in user mode, on the calling thread and on all that it starts afterwards, wherever they run. */
    static final int THIS_PROCESS = -1;
}
