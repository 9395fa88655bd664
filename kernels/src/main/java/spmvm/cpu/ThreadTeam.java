package spmvm.cpu;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Persistent pinned threads that repeat a job in step. The caller is member 0, and is pinned only while a batch runs:
 * threads that it starts at other times would inherit its mask. Between batches the others spin briefly, then park.
 */
final class ThreadTeam implements AutoCloseable {
    /** The work of one repetition. */
    interface Job {
        void run(int member);

        /** Called on one thread once all members have ended a repetition, and before any begins the next. */
        default void finish() {}
    }

    private static final long IDLE_SPIN_NANOS = 200_000;
    private static final int SPINS_BEFORE_YIELD = 20_000;
    /** The barrier's two counters lie cache lines apart, so that waiting does not slow arriving. */
    private static final int ARRIVED = 32;

    private static final int RELEASED = 64;
    private static final Job NOTHING = member -> {};

    private final int size;
    private final int spinsBeforeYield;
    private final List<Affinity> seats;
    private final Affinity wholeMask = new Affinity(Affinity.allowedCpus());
    private final Thread[] workers;
    private final AtomicIntegerArray barrier = new AtomicIntegerArray(96);
    private Job job = NOTHING;
    private int repetitions;
    private final AtomicInteger batches = new AtomicInteger();
    private volatile boolean closed;
    private volatile boolean pinned;
    private volatile @Nullable Throwable failure;

    /** Members take the {@code cpus} in turn. With none given, they are not pinned. */
    ThreadTeam(int size, List<Integer> cpus) {
        this.size = size;
        int cores = Runtime.getRuntime().availableProcessors();
        spinsBeforeYield = size > (cpus.isEmpty() ? cores : Math.min(cores, cpus.size())) ? 0 : SPINS_BEFORE_YIELD;
        seats = cpus.stream().limit(size).map(cpu -> new Affinity(List.of(cpu))).toList();
        pinned = !seats.isEmpty();
        workers = new Thread[size - 1];
        for (int i = 0; i < workers.length; i++) {
            int member = i + 1;
            workers[i] =
                    Thread.ofPlatform().daemon().name("spmvm-team-" + member).start(() -> serve(member));
        }
        run(NOTHING, 1);
    }

    int size() {
        return size;
    }

    boolean isPinned() {
        return pinned;
    }

    /** Returns the seconds from the moment that all members are awake to the end of the last repetition. */
    double run(Job nextJob, int count) {
        if (closed) {
            throw new IllegalStateException("the back end is closed");
        }
        job = nextJob;
        repetitions = count;
        takeSeat(0);
        batches.incrementAndGet();
        for (Thread worker : workers) {
            LockSupport.unpark(worker);
        }
        await(NOTHING);
        long start = System.nanoTime();
        repeat(0, nextJob, count);
        long nanos = System.nanoTime() - start;
        job = NOTHING;
        if (!seats.isEmpty()) {
            wholeMask.apply();
        }
        Throwable thrown = failure;
        if (thrown != null) {
            failure = null;
            throw new IllegalStateException("a kernel failed: " + thrown, thrown);
        }
        return nanos * 1e-9;
    }

    private void takeSeat(int member) {
        if (!seats.isEmpty() && !seats.get(member % seats.size()).apply()) {
            pinned = false;
        }
    }

    private void serve(int member) {
        takeSeat(member);
        for (int served = 0; awaitBatch(served); served++) {
            joinBatch(member);
        }
    }

    /** A method of its own, so that no idle worker's frame keeps the job's matrix alive. */
    private void joinBatch(int member) {
        Job current = job;
        int count = repetitions;
        await(NOTHING);
        repeat(member, current, count);
    }

    private boolean awaitBatch(int served) {
        long idleSince = System.nanoTime();
        while (batches.get() == served && !closed) {
            if (spinsBeforeYield > 0 && System.nanoTime() - idleSince < IDLE_SPIN_NANOS) {
                Thread.onSpinWait();
            } else {
                LockSupport.park();
            }
        }
        return !closed;
    }

    private void repeat(int member, Job current, int count) {
        for (int i = 0; i < count; i++) {
            try {
                current.run(member);
            } catch (RuntimeException | Error thrown) {
                failure = thrown; // The member still goes to the barrier, or the others would wait for ever.
            }
            await(current);
        }
    }

    @SuppressWarnings("ThreadPriorityCheck") // With more threads than cores, the awaited one may need this core.
    private void await(Job current) {
        int phase = barrier.get(RELEASED);
        if (barrier.incrementAndGet(ARRIVED) == size) {
            current.finish();
            barrier.setPlain(ARRIVED, 0);
            barrier.setRelease(RELEASED, phase + 1);
            return;
        }
        for (long spins = 0; barrier.getAcquire(RELEASED) == phase; spins++) {
            if (spins < spinsBeforeYield) {
                Thread.onSpinWait();
            } else {
                Thread.yield();
            }
        }
    }

    @Override
    public void close() {
        closed = true;
        for (Thread worker : workers) {
            LockSupport.unpark(worker);
        }
    }
}
