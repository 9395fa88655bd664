package spmvm.kernel;

import java.util.stream.IntStream;
import spmvm.matrix.SparseMatrix;

/**
 * A matrix's units cut into tasks. Thread t begins with task t; any further tasks go, in order, to the thread that is
 * free first.
 */
public final class WorkPlan {
    /** Below this much work, taking a task costs more than the balance gains. */
    private static final int SMALLEST_GUIDED_WORK = 4096;

    private final int[] taskStart;

    public WorkPlan(SparseMatrix matrix, int threads, Schedule schedule) {
        long total = matrix.workBefore(matrix.units());
        IntStream.Builder starts = IntStream.builder();
        if (schedule == Schedule.STATIC) {
            for (int thread = 0; thread < threads; thread++) {
                starts.add(nearestUnit(matrix, total * thread / threads));
            }
        } else {
            long done = 0;
            for (int task = 0; task < threads || done < total; task++) {
                starts.add(nearestUnit(matrix, Math.min(done, total)));
                done += Math.max(SMALLEST_GUIDED_WORK, (total - done) / (2L * threads));
            }
        }
        taskStart = starts.add(matrix.units()).build().toArray();
    }

    private static int nearestUnit(SparseMatrix matrix, long work) {
        int low = 0;
        int high = matrix.units();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (matrix.workBefore(middle) < work) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low > 0 && work - matrix.workBefore(low - 1) < matrix.workBefore(low) - work ? low - 1 : low;
    }

    /** How many units of a matrix hold about so much work, on average; at least one. */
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
