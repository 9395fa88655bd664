package spmvm.kernel;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import spmvm.matrix.SparseMatrix;
import spmvm.support.Indices;

/**
 * A matrix's units cut into tasks. Each thread begins with its {@link #firstTask}. The tasks between that and the next thread's go, in order, to whichever thread comes for them.
 */
public final class WorkPlan {
    /** Below this much work, taking a task costs more than the balance gains. */
    private static final int SMALLEST_TASK_WORK = 4096;

    /** A stealing task is this part of what is left of its share. */
    private static final int STEALING_PARTS = 4;

    /** A spare task is this part of its share. That evens out a thread that is a third slower than the one that helps it. */
    private static final int SPARE_PART = 5;

    private final int[] taskStart;
    private final int[] firstTask;

    /** Cuts the units as a schedule does for this many threads. */
    public WorkPlan(SparseMatrix matrix, int threads, Schedule schedule) {
        long total = matrix.workBefore(matrix.units());
        List<Integer> starts = new ArrayList<>();
        firstTask = new int[threads + 1];
        long done = 0;
        for (int thread = 0; thread < threads; thread++) {
            firstTask[thread] = starts.size();
            long end = schedule == Schedule.GUIDED ? total : total * (thread + 1) / threads;
            long parts = switch (schedule) {
                case STATIC -> 1;
                case GUIDED -> 2L * threads;
                case STEALING -> threads == 1 ? 1 : STEALING_PARTS;
            };
            do {
                starts.add(nearestUnit(matrix, done));
                done = Math.min(end, done + Math.max(SMALLEST_TASK_WORK, (end - done) / parts));
            } while (done < end && (schedule != Schedule.GUIDED || thread == threads - 1));
        }
        firstTask[threads] = starts.size();
        starts.add(matrix.units());
        taskStart = starts.stream().mapToInt(Integer::intValue).toArray();
    }

    private WorkPlan(int[] taskStart, int[] firstTask) {
        this.taskStart = taskStart;
        this.firstTask = firstTask;
    }

    /** The static shares, each of which ends in one spare task that any thread may take. It suits tasks that are costly to set up. */
    public static WorkPlan withSpareTasks(SparseMatrix matrix, int threads) {
        WorkPlan shares = new WorkPlan(matrix, threads, Schedule.STATIC);
        if (threads == 1 || matrix.workBefore(matrix.units()) / threads / SPARE_PART < SMALLEST_TASK_WORK) {
            return shares;
        }
        int[] starts = new int[2 * threads + 1];
        for (int thread = 0; thread < threads; thread++) {
            int first = shares.start(thread);
            int end = shares.start(thread + 1);
            long spareWork = (matrix.workBefore(end) - matrix.workBefore(first)) / SPARE_PART;
            starts[2 * thread] = first;
            starts[2 * thread + 1] = Math.clamp(nearestUnit(matrix, matrix.workBefore(end) - spareWork), first, end);
        }
        starts[2 * threads] = matrix.units();
        return new WorkPlan(
                starts,
                IntStream.rangeClosed(0, threads).map(thread -> 2 * thread).toArray());
    }

    /** The task that a thread begins with; for the number of threads, {@link #tasks()}. */
    public int firstTask(int thread) {
        return firstTask[thread];
    }

    private static int nearestUnit(SparseMatrix matrix, long work) {
        int low = Indices.firstWhere(matrix.units(), unit -> matrix.workBefore(unit) >= work);
        return low > 0 && work - matrix.workBefore(low - 1) < matrix.workBefore(low) - work ? low - 1 : low;
    }

    /** How many units of a matrix hold this {@code work} on average; at least one. */
    public static int unitsFor(SparseMatrix matrix, int work) {
        return Math.clamp((long) matrix.units() * work / Math.max(1, matrix.workBefore(matrix.units())), 1, work);
    }

    /** The number of tasks, which is at least that of the threads. Some may be empty. */
    public int tasks() {
        return taskStart.length - 1;
    }

    /** A task's first unit; for {@link #tasks()}, the end of the last. */
    public int start(int task) {
        return taskStart[task];
    }
}
