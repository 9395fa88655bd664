package spmvm.cpu.latency;

import static java.util.Objects.requireNonNull;

import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntToLongFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import spmvm.cpu.loop.Job;
import spmvm.cpu.loop.Plan;
import spmvm.kernel.XSampler;
import spmvm.matrix.SparseMatrix;
import spmvm.support.Indices;

/** Samples a CPU product, whose threads run the jobs that {@link #jobFor} makes. */
public final class ProductSampler implements XSampler {
    /** The loads of all rounds together. More would not narrow the interval, which the machine's own changes dominate. */
    private static final int MOST_LOADS = 60_000;

    private static final int FEWEST_LOADS_PER_TASK = 256;

    /** The clock runs often enough before the first round for the JIT to compile it. */
    private static final int TRAINING_LOADS = 10_000;

    private final Map<Integer, SampledTask> byFirstUnit;
    private final Runnable detach;
    private volatile boolean armed;

    /**
     * The product that is sampled.
     *
     * @param placeOfColumn the row of x at which a stored column lies
     */
    public record Subject(SparseMatrix matrix, MemorySegment x, int rowBytes, IntUnaryOperator placeOfColumn) {
        /** The end of a piece that has at least this much work, unless its task ends first. */
        public int endOfPiece(int firstUnit, int endOfTask, int work) {
            long goal = matrix.workBefore(firstUnit) + work;
            return firstUnit
                    + 1
                    + Indices.firstWhere(
                            endOfTask - firstUnit - 1, more -> matrix.workBefore(firstUnit + 1 + more) >= goal);
        }
    }

    /** Replays the accesses of a plan, whose slices are the pieces, to choose the loads. Closing it runs {@code detach}. */
    public ProductSampler(Subject subject, Plan plan, int pieceWork, int rounds, Runnable detach) {
        this.detach = detach;
        SparseMatrix matrix = subject.matrix();
        long origin = LoadClock.originOf(subject.x());
        long salt = new SplittableRandom().nextLong();
        IntToLongFunction address =
                column -> origin + (long) subject.placeOfColumn().applyAsInt(column) * subject.rowBytes();
        double loadsPerWork = (double) MOST_LOADS / Math.max(1, matrix.workBefore(matrix.units()));
        Function<Plan.Task, SampledTask> sample = task -> {
            long work = matrix.workBefore(task.toUnit()) - matrix.workBefore(task.fromUnit());
            Visits visits =
                    new Visits(address, subject.rowBytes(), salt, FEWEST_LOADS_PER_TASK + (int) (loadsPerWork * work));
            return new SampledTask(matrix, task, pieceWork, rounds, visits, new LoadClock(subject.x()));
        };
        byFirstUnit = plan.tasks().filter(Plan.Task::hasUnits).toList().parallelStream()
                .collect(Collectors.toMap(Plan.Task::fromUnit, sample));
        LoadClock training = new LoadClock(subject.x());
        IntStream.range(0, TRAINING_LOADS).forEach(_ -> training.time(origin / LoadClock.LINE_BYTES));
    }

    public boolean isArmed() {
        return armed;
    }

    /** Runs one of the plan's tasks, and times loads between its slices. */
    public Job jobFor(Plan.Task task, Function<List<Plan.Call>, Job> compile) {
        if (!task.hasUnits()) {
            return compile.apply(task.calls());
        }
        Job[] pieces = task.slices().stream()
                .map(slice -> compile.apply(slice.calls()))
                .toArray(Job[]::new);
        SampledTask sampled = requireNonNull(byFirstUnit.get(task.fromUnit()));
        return scratch -> sampled.run(pieces, scratch);
    }

    @Override
    public void arm(int round) {
        byFirstUnit.values().forEach(task -> task.arm(round));
        armed = true;
    }

    @Override
    public List<Load> collect() {
        armed = false;
        return byFirstUnit.values().stream().flatMap(SampledTask::loads).toList();
    }

    @Override
    public double leadWork() {
        return byFirstUnit.values().stream().mapToDouble(SampledTask::leadWork).sum();
    }

    @Override
    public void close() {
        detach.run();
    }
}
