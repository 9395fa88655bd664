package spmvm.bench.backend;

import spmvm.kernel.MemoryStreams;

/**
 * Pushes a kernel's matrix and vectors out of the caches, by reading other memory with the same threads or device.
 *
 * @param seconds about how long that takes
 */
public record Eviction(MemoryStreams streams, long bytes, double seconds) {
    /** A cache that favours what is used again keeps some of it through a stream of its own size. */
    private static final int TIMES_THE_CACHE = 6;

    private static final long FEWEST_BYTES = 64L << 20;
    private static final long BYTES_FOR_UNKNOWN_CACHE = 1L << 30;

    /** The team spins for a moment after its work, and would compete with a library's threads. */
    private static final long SETTLING_NANOS = 300_000;

    /** How much to read to evict caches of {@code cacheBytes}, which is 0 if their size is not known. */
    public static long bytesFor(long cacheBytes) {
        return cacheBytes == 0 ? BYTES_FOR_UNKNOWN_CACHE : Math.max(FEWEST_BYTES, TIMES_THE_CACHE * cacheBytes);
    }

    public static Eviction of(MemoryStreams streams, long bytes) {
        return new Eviction(streams, bytes, bytes / Math.max(streams.read(bytes, 1), streams.read(bytes, 1)));
    }

    public void run() {
        streams.read(bytes, 1);
        long settled = System.nanoTime() + SETTLING_NANOS;
        while (System.nanoTime() < settled) {
            Thread.onSpinWait();
        }
    }
}
