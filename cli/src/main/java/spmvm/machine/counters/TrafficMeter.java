package spmvm.machine.counters;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import spmvm.support.Sizes;
import spmvm.support.UnavailableException;

/** Counts the bytes that move between the processors and memory. */
public interface TrafficMeter {
    /** The bytes moved while the work ran; NaN if they could not be counted. */
    double bytesDuring(Runnable work);

    /** This meter, less what the machine moves when it is idle. That rate is measured now. */
    default TrafficMeter lessIdleTraffic(Duration idle) {
        long idleStart = System.nanoTime();
        double bytesPerNano =
                bytesDuring(() -> LockSupport.parkNanos(idle.toNanos())) / (System.nanoTime() - idleStart);
        return work -> {
            long start = System.nanoTime();
            return bytesDuring(work) - bytesPerNano * (System.nanoTime() - start);
        };
    }

    /** Throws {@link UnavailableException} unless the meter sees about the known number of bytes that a stream moves. */
    default void requireAgreement(Runnable stream, long knownBytes) {
        double counted = bytesDuring(stream);
        double ratio = counted / knownBytes;
        if (Double.isNaN(ratio) || ratio < 0.75 || ratio > 1.25) {
            String seen = Double.isNaN(counted)
                    ? "never ran"
                    : counted <= 0 ? "counted zero bytes" : "counted " + Sizes.format((long) counted);
            throw new UnavailableException(
                    "the memory counters " + seen + " for a stream of " + Sizes.format(knownBytes)
                            + ", so they are not trusted; a hypervisor, or other load on the machine, can cause this");
        }
    }

    /** Throws {@link UnavailableException} unless the meter sees next to nothing of a stream that the last-level cache holds. */
    default void requireSilence(Runnable cachedStream, long streamedBytes) {
        double counted = bytesDuring(cachedStream);
        if (Double.isNaN(counted) || counted > 0.1 * streamedBytes) {
            throw new UnavailableException("the memory counters counted " + Sizes.format((long) counted)
                    + " for a stream of " + Sizes.format(streamedBytes)
                    + " from the last-level cache, so they see a nearer cache's misses and are not trusted");
        }
    }
}
