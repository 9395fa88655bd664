package spmvm.opencl;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** Owns OpenCL objects, and releases them in reverse order. */
final class Releases implements AutoCloseable {
    private static final AtomicInteger LIVE = new AtomicInteger();

    private final Deque<Runnable> pending = new ArrayDeque<>();

    /** The objects of all owners that are not yet released. */
    static int liveObjects() {
        return LIVE.get();
    }

    <T> T own(T object, Consumer<T> release) {
        pending.push(() -> release.accept(object));
        LIVE.incrementAndGet();
        return object;
    }

    @Override
    public void close() {
        Runnable release = pending.poll();
        if (release != null) {
            try {
                release.run();
                LIVE.decrementAndGet();
            } finally {
                close(); // One failure must not leak the rest.
            }
        }
    }
}
