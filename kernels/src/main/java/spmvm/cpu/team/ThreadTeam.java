package spmvm.cpu.team;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Persistent pinned threads that run phases in step. The caller is member 0, and is pinned only while a batch runs:
 * threads that it starts at other times would inherit its mask. Between batches the others spin briefly, then park.
 */
public final class ThreadTeam implements AutoCloseable {
    private static final long IDLE_SPIN_NANOS = 200_000;
    private static final int SPINS_BEFORE_YIELD = 20_000;

    /** The barrier's two counters lie cache lines apart, so that waiting does not slow arriving. */
    private static final int ARRIVED = 32;

    private static final int RELEASED = 64;

    private final int size;
    private final int spinsBeforeYield;
    private final List<CpuMask> seats;
    private final CpuMask callersMask = new CpuMask(CpuMask.allowedCpus());
    private final Thread[] workers;
    private final AtomicIntegerArray barrier = new AtomicIntegerArray(96);
    private final AtomicInteger batchesBegun = new AtomicInteger();
    private Batch batch = new Batch(List.of(), 0);
    private volatile boolean closed;
    private volatile boolean pinned;

    /** Members take the {@code cpus} in turn. With none given, they are not pinned. */
    public ThreadTeam(int size, List<Integer> cpus) {
        this.size = size;
        int cores = Runtime.getRuntime().availableProcessors();
        spinsBeforeYield = size > (cpus.isEmpty() ? cores : Math.min(cores, cpus.size())) ? 0 : SPINS_BEFORE_YIELD;
        seats = cpus.stream().limit(size).map(cpu -> new CpuMask(List.of(cpu))).toList();
        pinned = !seats.isEmpty();
        workers = new Thread[size - 1];
        for (int i = 0; i < workers.length; i++) {
            int member = i + 1;
            workers[i] =
                    Thread.ofPlatform().daemon().name("spmvm-team-" + member).start(() -> serve(member));
        }
        run(_ -> {});
    }

    public int size() {
        return size;
    }

    public boolean isPinned() {
        return pinned;
    }

    /** Runs one phase once. */
    public void run(Phase phase) {
        run(List.of(phase), 1);
    }

    /**
     * Runs the phases in order, so many times, and returns the seconds that this took. A failure in any phase ends the
     * batch on all members at that phase's barrier, and is thrown here.
     */
    public double run(List<Phase> phases, int repetitions) {
        if (closed) {
            throw new IllegalStateException("the back end is closed");
        }
        Batch current = new Batch(phases, repetitions);
        batch = current;
        if (!seats.isEmpty()) {
            callersMask.copyFromCaller();
        }
        takeSeat(0);
        batchesBegun.incrementAndGet();
        wakeWorkers();
        current.takePart(0);
        long nanos = System.nanoTime() - current.startNanos;
        batch = new Batch(List.of(), 0); // Lets go of the phases, and so of their matrix.
        if (!seats.isEmpty()) {
            callersMask.apply();
        }
        Throwable thrown = current.failure;
        if (thrown != null) {
            throw new IllegalStateException("a kernel failed: " + thrown, thrown);
        }
        return nanos * 1e-9;
    }

    private void takeSeat(int member) {
        if (!seats.isEmpty() && !seats.get(member % seats.size()).apply()) {
            pinned = false;
        }
    }

    private void wakeWorkers() {
        for (Thread worker : workers) {
            LockSupport.unpark(worker);
        }
    }

    private void serve(int member) {
        takeSeat(member);
        for (int served = 0; awaitBatch(served); served++) {
            batch.takePart(member);
        }
    }

    private boolean awaitBatch(int served) {
        long idleSince = System.nanoTime();
        while (batchesBegun.get() == served && !closed) {
            if (spinsBeforeYield > 0 && System.nanoTime() - idleSince < IDLE_SPIN_NANOS) {
                Thread.onSpinWait();
            } else {
                LockSupport.park();
            }
        }
        return !closed;
    }

    /** Returns true at once to the last member that arrives, which must then call {@link #release}. The others wait. */
    @SuppressWarnings("ThreadPriorityCheck") // With more threads than cores, the awaited one may need this core.
    private boolean arriveLast() {
        int released = barrier.get(RELEASED);
        if (barrier.incrementAndGet(ARRIVED) == size) {
            return true;
        }
        for (long spins = 0; barrier.getAcquire(RELEASED) == released; spins++) {
            if (spins < spinsBeforeYield) {
                Thread.onSpinWait();
            } else {
                Thread.yield();
            }
        }
        return false;
    }

    private void release() {
        barrier.setPlain(ARRIVED, 0);
        barrier.setRelease(RELEASED, barrier.getPlain(RELEASED) + 1);
    }

    @Override
    public void close() {
        closed = true;
        wakeWorkers();
    }

    private final class Batch {
        private final Phase[] phases;
        private final long steps;
        private long startNanos;
        private volatile @Nullable Throwable failure;

        /** Changes only inside a barrier, so that all members stop after the same phase. */
        private boolean abandoned;

        Batch(List<Phase> phases, int repetitions) {
            this.phases = phases.toArray(Phase[]::new);
            steps = (long) repetitions * phases.size();
        }

        void takePart(int member) {
            if (arriveLast()) {
                startNanos = System.nanoTime(); // All are awake, and none has begun.
                release();
            }
            int next = 0;
            for (long step = 0; step < steps && !abandoned; step++) {
                runPhase(phases[next], member);
                next = next + 1 == phases.length ? 0 : next + 1;
            }
        }

        private void runPhase(Phase phase, int member) {
            try {
                phase.run(member);
            } catch (RuntimeException | Error thrown) {
                failure = thrown;
            }
            if (arriveLast()) {
                try {
                    phase.conclude();
                } catch (RuntimeException | Error thrown) {
                    failure = thrown;
                }
                if (failure != null) {
                    abandoned = true;
                }
                release();
            }
        }
    }
}
