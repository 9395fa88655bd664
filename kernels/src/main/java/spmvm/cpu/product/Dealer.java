package spmvm.cpu.product;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import spmvm.cpu.jit.Loop;
import spmvm.cpu.team.Phase;
import spmvm.kernel.Schedule;
import spmvm.kernel.WorkPlan;
import spmvm.matrix.SparseMatrix;

/** Deals a matrix's units out to a team, by a work plan. */
final class Dealer implements Phase {
    /**
     * Loops are called on slices of this much work, so that the JIT compiles them as whole methods. Some loops go through
     * a slice as several streams, and shorter ones would end before the prefetchers are up to speed.
     */
    private static final int SLICE_WORK = 1 << 19;

    private final UnitLoop loop;
    private final WorkPlan plan;
    private final int threads;
    private final int sliceUnits;
    private final int[][] scratch;
    private final int[] lastRunner;
    private final AtomicInteger nextTask;

    Dealer(SparseMatrix matrix, int threads, Schedule schedule, UnitLoop loop) {
        this.loop = loop;
        this.threads = threads;
        plan = new WorkPlan(matrix, threads, schedule);
        // A power of two suits the SELL loop that walks the four quarters of a slice in step.
        sliceUnits = Integer.highestOneBit(WorkPlan.unitsFor(matrix, SLICE_WORK));
        scratch = new int[threads][Loop.SCRATCH_INTS];
        lastRunner =
                IntStream.range(0, plan.tasks()).map(task -> task % threads).toArray();
        nextTask = new AtomicInteger(threads);
    }

    WorkPlan plan() {
        return plan;
    }

    int lastRunner(int task) {
        return lastRunner[task];
    }

    @Override
    public void run(int member) {
        runTask(member, member);
        for (int task; plan.tasks() > threads && (task = nextTask.getAndIncrement()) < plan.tasks(); ) {
            if (lastRunner[task] != member) {
                lastRunner[task] = member;
            }
            runTask(task, member);
        }
    }

    private void runTask(int task, int member) {
        int end = plan.start(task + 1);
        for (int unit = plan.start(task); unit < end; unit += sliceUnits) {
            loop.multiply(unit, Math.min(end, unit + sliceUnits), scratch[member]);
        }
    }

    @Override
    public void conclude() {
        if (plan.tasks() > threads) {
            nextTask.set(threads);
        }
    }
}
