package spmvm.support;

import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Guards something whose code reads raw addresses: calls take turns, closing waits for the call in progress, and a
 * later call throws. The lock is taken once for a call, outside anything that is timed.
 */
public final class Lifetime {
    private final String what;
    private final Lock turn;
    private final @Nullable Lifetime owner;
    private volatile boolean closed;

    /** It is fair, or a thread that multiplies without pause would keep the others out. */
    public Lifetime(String what) {
        this(what, new ReentrantLock(true), null);
    }

    private Lifetime(String what, Lock turn, @Nullable Lifetime owner) {
        this.what = what;
        this.turn = turn;
        this.owner = owner;
    }

    /** For something that takes turns with this one, and cannot be used once this one is closed. */
    public Lifetime part(String name) {
        return new Lifetime(name, turn, this);
    }

    public <T> T get(Supplier<T> call) {
        turn.lock();
        try {
            for (Lifetime each = this; each != null; each = each.owner) {
                if (each.closed) {
                    throw new IllegalStateException(each.what + " is closed");
                }
            }
            return call.get();
        } finally {
            turn.unlock();
        }
    }

    public void run(Runnable call) {
        get(() -> {
            call.run();
            return true;
        });
    }

    public boolean isClosed() {
        return closed;
    }

    /** Only the first call releases. */
    public void close(Runnable release) {
        turn.lock();
        try {
            if (!closed) {
                closed = true;
                release.run();
            }
        } finally {
            turn.unlock();
        }
    }
}
