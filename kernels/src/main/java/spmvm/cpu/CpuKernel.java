package spmvm.cpu;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import spmvm.kernel.Kernel;
import spmvm.kernel.Schedule;
import spmvm.kernel.WorkPlan;
import spmvm.matrix.SparseMatrix;

/** Runs a loop on a thread team by a work plan. */
final class CpuKernel implements Kernel {
    /** Loops are called on slices of this much work, so that the JIT soon compiles them as whole methods. */
    private static final int SLICE_WORK = 1 << 15;

    private final String name;
    private final RangeLoop loop;
    private final Vectors vectors;
    private final ThreadTeam team;
    private final WorkPlan plan;
    private final int sliceUnits;
    private final boolean hasSpareTasks;
    private final AtomicInteger nextTask;
    private final List<String> warnings;

    CpuKernel(
            SparseMatrix matrix,
            NamedLoop named,
            Vectors vectors,
            ThreadTeam team,
            Schedule schedule,
            List<String> warnings) {
        name = named.name();
        loop = named.loop();
        this.vectors = vectors;
        this.team = team;
        this.warnings = List.copyOf(warnings);
        plan = new WorkPlan(matrix, team.size(), schedule);
        // A power of two, so that the quarters of a slice lie at like places of their sorting windows.
        sliceUnits = Integer.highestOneBit(WorkPlan.unitsFor(matrix, SLICE_WORK));
        hasSpareTasks = plan.tasks() > team.size();
        nextTask = new AtomicInteger(team.size());
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public void setX(double[] x) {
        vectors.setX(x);
        loop.inspectX();
    }

    @Override
    public void clearY() {
        vectors.clearY();
    }

    @Override
    public double run(int products) {
        return team.run(new Product(), products);
    }

    @Override
    public void readY(double[] y) {
        vectors.readY(y);
    }

    @Override
    public List<String> warnings() {
        return Stream.concat(warnings.stream(), loop.warnings().stream()).toList();
    }

    @Override
    public boolean isJitCompiled() {
        return true;
    }

    /** The garbage collector frees the arrays, and the team is the back end's. */
    @Override
    public void close() {}

    private final class Product implements ThreadTeam.Job {
        @Override
        public void run(int member) {
            for (int task = member;
                    task < plan.tasks();
                    task = hasSpareTasks ? nextTask.getAndIncrement() : plan.tasks()) {
                int end = plan.start(task + 1);
                for (int unit = plan.start(task); unit < end; unit += sliceUnits) {
                    loop.multiply(member, unit, Math.min(end, unit + sliceUnits));
                }
            }
        }

        @Override
        public void finish() {
            if (hasSpareTasks) {
                nextTask.set(team.size());
            }
            loop.finish();
        }
    }
}
