package spmvm.machine.counters;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import spmvm.support.NativeLibrary;
import spmvm.support.SystemCall;
import spmvm.support.SystemFiles;
import spmvm.support.UnavailableException;

/** An open, running counter. */
final class PerfCounter implements AutoCloseable {
    private static final int ATTRIBUTE_BYTES = 128;
    private static final long READ_TIME_ENABLED_AND_RUNNING = 1 | 2;
    private static final long CLOSE_ON_EXEC = 8;
    private static final long INHERIT_AND_USER_MODE_ONLY = 1 << 1 | 1 << 5 | 1 << 6;
    private static final int EPERM = 1;
    private static final int EACCES = 13;

    /** A counter's state. The times differ if it had to share its hardware with other events. */
    record Reading(long count, long enabledNanos, long runningNanos) {
        /** The count since an earlier reading, scaled up for the time that it was not running; NaN if it never ran. */
        double since(Reading earlier) {
            long running = runningNanos - earlier.runningNanos;
            return running == 0
                    ? Double.NaN
                    : (double) (count - earlier.count) * (enabledNanos - earlier.enabledNanos) / running;
        }
    }

    private final PerfEvent event;
    private final int descriptor;
    private final MemorySegment buffer = Arena.ofAuto().allocate(JAVA_LONG, 3);

    /** Throws {@link UnavailableException} with the cause and its cure. */
    PerfCounter(PerfEvent event) {
        this.event = event;
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment attribute = arena.allocate(ATTRIBUTE_BYTES, Long.BYTES);
            attribute.set(JAVA_INT, 0, event.type());
            attribute.set(JAVA_INT, 4, ATTRIBUTE_BYTES);
            attribute.set(JAVA_LONG, 8, event.configs().get(0));
            attribute.set(JAVA_LONG, 32, READ_TIME_ENABLED_AND_RUNNING);
            boolean own = event.cpu() == PerfEvent.THIS_PROCESS;
            attribute.set(JAVA_LONG, 40, own ? INHERIT_AND_USER_MODE_ONLY : 0);
            attribute.set(JAVA_LONG, 56, event.configs().get(1));
            attribute.set(JAVA_LONG, 64, event.configs().get(2));
            descriptor = (int)
                    SystemCall.PERF_EVENT_OPEN.make(attribute.address(), own ? 0 : -1, event.cpu(), -1, CLOSE_ON_EXEC);
            if (descriptor < 0) {
                throw refusal(event, -descriptor);
            }
        }
    }

    static UnavailableException refusal(PerfEvent event, int errno) {
        if (errno == EPERM || errno == EACCES) {
            return new UnavailableException("no permission to count " + event.name() + " (perf_event_paranoid is "
                    + SystemFiles.read(Path.of("/proc/sys/kernel/perf_event_paranoid"))
                            .orElse("unknown")
                    + "); run 'sysctl kernel.perf_event_paranoid=" + (event.cpu() == PerfEvent.THIS_PROCESS ? 2 : 0)
                    + "' as root, or give the process CAP_PERFMON");
        }
        return new UnavailableException("the kernel refuses to count " + event.name() + " (errno " + errno + ")");
    }

    PerfEvent event() {
        return event;
    }

    Reading read() {
        if (NativeLibrary.LIBC.callForLong("read", descriptor, buffer, buffer.byteSize()) != buffer.byteSize()) {
            throw new UnavailableException("cannot read the counter " + event.name());
        }
        return new Reading(
                buffer.getAtIndex(JAVA_LONG, 0), buffer.getAtIndex(JAVA_LONG, 1), buffer.getAtIndex(JAVA_LONG, 2));
    }

    @Override
    public void close() {
        NativeLibrary.LIBC.call("close", descriptor);
    }
}
