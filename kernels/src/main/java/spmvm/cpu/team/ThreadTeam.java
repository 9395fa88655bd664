package spmvm.cpu.team;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.support.UnavailableException;

/**
 * Persistent pinned threads that run phases in step. The caller is thread 0, and is pinned only while a batch runs:
 * threads that it starts at other times would inherit its mask. Between batches the others spin briefly, then park.
 */
public final class ThreadTeam implements AutoCloseable {
    /** How the names of its threads begin. */
    public static final String THREAD_NAME = "spmvm-team-";

    private static final long IDLE_SPIN_NANOS = 200_000;
    private static final int SPINS_BEFORE_YIELD = 20_000;

    private final int size;
    private final int spinsBeforeYield;
    private final List<CpuMask> bindings;
    private final CpuMask callersMask = new CpuMask(CpuMask.allowedCpus());
    private final Thread[] workers;
    private final List<Topology.Place> places;
    private final Barrier barrier;
    private final AtomicInteger batchesBegun = new AtomicInteger();
    private final Batch idle = new Batch(List.of(), 0);
    private Batch batch = idle;
    private boolean callerIsPinned;
    private volatile boolean closed;
    private volatile boolean pinned;

    /** Threads take the {@code cpus} in turn. With none given, they are not pinned. */
    public ThreadTeam(int size, List<Integer> cpus) {
        this.size = size;
        int cores = Runtime.getRuntime().availableProcessors();
        spinsBeforeYield = size > (cpus.isEmpty() ? cores : Math.min(cores, cpus.size())) ? 0 : SPINS_BEFORE_YIELD;
        bindings =
                cpus.stream().limit(size).map(cpu -> new CpuMask(List.of(cpu))).toList();
        pinned = !bindings.isEmpty();
        places = IntStream.range(0, size)
                .mapToObj(thread ->
                        cpus.isEmpty() ? Topology.Place.ANYWHERE : Topology.HERE.place(cpus.get(thread % cpus.size())))
                .toList();
        barrier = new Barrier(size, spinsBeforeYield);
        workers = new Thread[size - 1];
        for (int i = 0; i < workers.length; i++) {
            int thread = i + 1;
            workers[i] = Thread.ofPlatform().daemon().name(THREAD_NAME + thread).start(() -> serve(thread));
        }
        run(_ -> {});
    }

    public int size() {
        return size;
    }

    /** The CPU that each thread is bound to. */
    public List<Topology.Place> places() {
        return places;
    }

    /** The part of the last-level cache that falls to a thread; empty if the system does not say. */
    public OptionalLong cacheBytesEach() {
        Topology.Place first = places.getFirst();
        long sharers =
                places.stream().filter(place -> place.cache() == first.cache()).count();
        return Topology.HERE.caches(first.cpu()).reversed().stream()
                .mapToLong(cache -> cache.bytes() / sharers)
                .findFirst();
    }

    public boolean isPinned() {
        return pinned;
    }

    /** Runs one phase once. */
    public void run(Phase phase) {
        run(List.of(phase), 1);
    }

    /**
     * Runs the phases in order, {@code repetitions} times, and returns the seconds that this took. A failure in any
     * phase ends the batch on all threads at that phase's barrier, and is thrown here.
     */
    public double run(List<? extends Phase> phases, int repetitions) {
        if (closed) {
            throw new IllegalStateException("the back end is closed");
        }
        if (!callerIsPinned) {
            return whilePinned(() -> run(phases, repetitions));
        }
        Batch current = new Batch(phases, repetitions);
        batch = current;
        batchesBegun.incrementAndGet();
        current.takePart(0);
        long nanos = System.nanoTime() - current.startNanos;
        batch = idle; // This lets go of the phases, and so of their matrix.
        Throwable thrown = current.failure;
        if (thrown instanceof UnavailableException refusal) {
            throw refusal;
        }
        if (thrown != null) {
            throw new IllegalStateException("a kernel failed: " + thrown, thrown);
        }
        return nanos * 1e-9;
    }

    /** Keeps the caller pinned between the batches that it runs, which saves three system calls for each. */
    public double whilePinned(DoubleSupplier batches) {
        if (!bindings.isEmpty()) {
            callersMask.copyFromCaller();
        }
        pin(0);
        callerIsPinned = true;
        try {
            return batches.getAsDouble();
        } finally {
            callerIsPinned = false;
            if (!bindings.isEmpty()) {
                callersMask.apply();
            }
        }
    }

    private void pin(int thread) {
        if (!bindings.isEmpty() && !bindings.get(thread % bindings.size()).apply()) {
            pinned = false;
        }
    }

    /** Each thread wakes a few others, since one system call for each of hundreds would take longer than a product. */
    private void wakeFollowers(int thread) {
        for (int i = thread * Barrier.FAN; i < Math.min(workers.length, (thread + 1) * Barrier.FAN); i++) {
            LockSupport.unpark(workers[i]);
        }
    }

    private void serve(int thread) {
        pin(thread);
        for (int served = 0; awaitBatch(served); served++) {
            batch.takePart(thread);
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

    @Override
    public void close() {
        closed = true;
        Stream.of(workers).forEach(LockSupport::unpark);
    }

    private final class Batch {
        private final Phase[] phases;
        private final Runnable[] conclusions;
        private final long steps;

        private long startNanos;
        private volatile @Nullable Throwable failure;

        /** Changes only inside a barrier, so that all threads stop after the same phase. */
        private boolean abandoned;

        Batch(List<? extends Phase> phases, int repetitions) {
            this.phases = phases.toArray(Phase[]::new);
            conclusions = new Runnable[this.phases.length];
            Arrays.setAll(conclusions, i -> () -> conclude(this.phases[i]));
            steps = (long) repetitions * phases.size();
        }

        void takePart(int thread) {
            wakeFollowers(thread);
            barrier.await(thread, () -> startNanos = System.nanoTime()); // All are awake, and none has begun.
            int next = 0;
            for (long step = 0; step < steps && !abandoned; step++) {
                try {
                    phases[next].run(thread);
                } catch (RuntimeException | Error thrown) {
                    failure = thrown;
                }
                barrier.await(thread, conclusions[next]);
                next = next + 1 == phases.length ? 0 : next + 1;
            }
        }

        private void conclude(Phase phase) {
            try {
                phase.conclude();
            } catch (RuntimeException | Error thrown) {
                failure = thrown;
            }
            if (failure != null) {
                abandoned = true;
            }
        }
    }
}
