package spmvm.cpu.product;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.PriorityQueue;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import spmvm.cpu.team.Topology;
import spmvm.kernel.WorkPlan;
import spmvm.matrix.SparseMatrix;

/** Hands out the tasks of a phase, product after product. Each thread has a counter of its own, and goes to the others' only when its own has run out. */
public final class TaskQueues {

    public static final int NONE = -1;

    /** The ints between two threads' counters, which keeps them cache lines apart. */
    private static final int APART = 32;

    private final int[] firstTask;

    /** Two for each thread. Products use them in turn, so that one can be reset while nobody looks at it. */
    private final AtomicIntegerArray taken;

    /** For each thread, which counters its product uses, and then how many queues it has found empty. */
    private final int[] progress;

    /** For each thread, those that have spare tasks: itself, and then the nearest first. */
    private final int[][] queues;

    /** {@code firstTaskOf} gives the task that each thread begins with, and then the number of tasks. */
    public TaskQueues(IntUnaryOperator firstTaskOf, List<Topology.Place> places) {
        int size = places.size();
        firstTask = IntStream.rangeClosed(0, size).map(firstTaskOf).toArray();
        taken = new AtomicIntegerArray((size + 2) * APART);
        progress = new int[(size + 2) * APART];
        queues = IntStream.range(0, size)
                // Each looks round from its own place, so that thieves spread over their victims.
                .mapToObj(thread -> IntStream.range(thread, thread + size)
                        .map(other -> other % size)
                        .filter(other -> spareTasks(other) > 0)
                        .boxed()
                        .sorted(Comparator.comparingInt(
                                other -> places.get(thread).distanceTo(places.get(other))))
                        .mapToInt(Integer::intValue)
                        .toArray())
                .toArray(int[][]::new);
    }

    private int spareTasks(int thread) {
        return firstTask[thread + 1] - firstTask[thread] - 1;
    }

    private static int slot(int thread) {
        return (thread + 1) * APART;
    }

    /** A thread's first task of a product. All threads must have ended the product before. */
    public int begin(int thread) {
        int own = slot(thread);
        taken.setPlain(own + progress[own], 0);
        progress[own] ^= 1;
        progress[own + 1] = 0;
        return firstTask[thread];
    }

    /** Its next task, or {@link #NONE}. */
    public int next(int thread) {
        int own = slot(thread);
        for (; progress[own + 1] < queues[thread].length; progress[own + 1]++) {
            int owner = queues[thread][progress[own + 1]];
            int counter = slot(owner) + progress[own];
            // Looking first spares an empty queue's cache line a write from every thief.
            if (taken.get(counter) < spareTasks(owner)) {
                int number = taken.incrementAndGet(counter);
                if (number <= spareTasks(owner)) {
                    return firstTask[owner] + number;
                }
            }
        }
        return NONE;
    }

    /** How long a thread takes for a task. */
    @FunctionalInterface
    interface Times {
        double of(int thread, int task);
    }

    /** Simulates a product, and returns the thread that takes each task. */
    int[] simulate(Times times) {
        record Turn(double time, int thread, int task) {}
        PriorityQueue<Turn> ends = new PriorityQueue<>(Comparator.comparingDouble(Turn::time));
        int[] runners = new int[firstTask[queues.length]];
        for (int thread = 0; thread < queues.length; thread++) {
            int task = begin(thread);
            ends.add(new Turn(times.of(thread, task), thread, task));
        }
        while (!ends.isEmpty()) {
            Turn ended = ends.remove();
            runners[ended.task()] = ended.thread();
            int task = next(ended.thread());
            if (task != NONE) {
                ends.add(new Turn(ended.time() + times.of(ended.thread(), task), ended.thread(), task));
            }
        }
        return runners;
    }

    static long work(SparseMatrix matrix, WorkPlan plan, int task) {
        return matrix.workBefore(plan.start(task + 1)) - matrix.workBefore(plan.start(task));
    }

    /** A thread's mean work over the greatest, if all are equally fast. */
    static double balance(SparseMatrix matrix, WorkPlan plan, List<Topology.Place> places) {
        int[] runners =
                new TaskQueues(plan::firstTask, places).simulate((_, task) -> (double) work(matrix, plan, task));
        long[] work = new long[places.size()];
        IntStream.range(0, runners.length).forEach(task -> work[runners[task]] += work(matrix, plan, task));
        LongSummaryStatistics all = Arrays.stream(work).summaryStatistics();
        return all.getMax() == 0 ? 1 : all.getAverage() / all.getMax();
    }
}
