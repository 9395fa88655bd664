/** Memory traffic from the memory controllers' performance counters, through Linux's {@code perf_event_open}. */
@NullMarked
package spmvm.machine.counters;

import org.jspecify.annotations.NullMarked;
