package spmvm.cpu.symmetric;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Plan;
import spmvm.cpu.product.GhostLoop;
import spmvm.cpu.product.Placement;
import spmvm.cpu.product.Units;
import spmvm.cpu.product.Vectors;
import spmvm.kernel.Schedule;
import spmvm.kernel.WorkPlan;
import spmvm.support.Heap;
import spmvm.support.UnavailableException;

/** The {@link Halo} of each task: where its ghost entries lie in x and y, and their exchange with the rows that they stand for. */
final class Halos {

    /** Spare tasks need ghost entries too, and are worth them while all of these are at most this part of the rows. */
    private static final int ROWS_PER_GHOST = 4;

    private final SymmetricMatrix matrix;
    private final WorkPlan plan;
    private final Placement placement;
    private final Vectors.Spacing spacing;
    private final List<Halo> halos;

    /** For each task and for their end, counted in block rows as if the matrix went on. */
    private final int[] firstGhost;

    /** With spare tasks, which keep a slow core from holding up the others, unless their buffers would be large. */
    static Halos of(SymmetricMatrix matrix, Placement placement, Vectors.Spacing spacing) {
        int threads = placement.threads();
        Halos spare = new Halos(matrix, WorkPlan.withSpareTasks(matrix, threads), placement, spacing);
        // Each task also repeats the diagonals' work on as many rows as these reach.
        long extraRows = spare.halos.stream()
                .mapToLong(halo -> (long) halo.blockRows() + matrix.diagonals.reach())
                .sum();
        return ROWS_PER_GHOST * extraRows <= matrix.firstBlockRow(matrix.units())
                ? spare
                : new Halos(matrix, new WorkPlan(matrix, threads, Schedule.STATIC), placement, spacing);
    }

    private Halos(SymmetricMatrix matrix, WorkPlan plan, Placement placement, Vectors.Spacing spacing) {
        this.matrix = matrix;
        this.plan = plan;
        this.placement = placement;
        this.spacing = spacing;
        halos = IntStream.range(0, plan.tasks())
                .parallel()
                .mapToObj(task -> Halo.of(matrix, plan.start(task), plan.start(task + 1)))
                .toList();
        long[] first = LongStream.concat(
                        LongStream.of((long) matrix.firstBlockRow(matrix.units()) + spacing.margin()),
                        halos.stream().mapToLong(Halo::blockRows))
                .toArray();
        Arrays.parallelPrefix(first, Long::sum);
        if (spacing.margin() + first[halos.size()] * spacing.stride() > Heap.MAX_ENTRIES) {
            throw new UnavailableException("sell-symmetric cannot index so many rows");
        }
        firstGhost = Arrays.stream(first).mapToInt(Math::toIntExact).toArray();
    }

    WorkPlan plan() {
        return plan;
    }

    private int placeOf(int blockRow) {
        return spacing.margin() + blockRow * spacing.stride();
    }

    /** An x or a y, in which each thread first writes its own rows and ghost entries. */
    MemorySegment newVector() {
        return placement.zeros(placeOf(firstGhost[halos.size()]), (from, to, elements) -> {
            elements.run(placeOf(matrix.firstBlockRow(from)), placeOf(matrix.firstBlockRow(to)));
            for (int task = 0; task < halos.size(); task++) {
                if (plan.start(task) >= from && plan.start(task + 1) <= to) {
                    elements.run(placeOf(firstGhost[task]), placeOf(firstGhost[task + 1]));
                }
            }
        });
    }

    /** Turns a block column into what a task's loop must see. */
    IntUnaryOperator columnsOf(int task) {
        int firstOwn = matrix.firstBlockRow(plan.start(task));
        Halo halo = halos.get(task);
        return column -> column < firstOwn ? firstGhost[task] + halo.ghostFor(column) : column;
    }

    boolean areEmpty() {
        return firstGhost[0] == firstGhost[halos.size()];
    }

    long bytes() {
        return 2L
                        * (placeOf(firstGhost[halos.size()]) - placeOf(firstGhost[0]))
                        * placement.operation().rowBytes()
                + halos.stream()
                        .mapToLong(halo -> (long) Integer.BYTES * halo.runs().length)
                        .sum();
    }

    /** One task's calls that copy x into its ghost entries, and those that add its ghost entries of y to other units' rows. */
    record Exchange(List<Plan.Call> fetch, Units collect) {}

    /** For each task. In the arguments, x and y begin at their first rows. */
    List<Exchange> place(LoopStyle style, Arguments vectors) {
        return IntStream.range(0, halos.size())
                .mapToObj(task -> {
                    Halo halo = halos.get(task);
                    Arguments runs = vectors.with(
                            GhostLoop.RUNS, placement.ints(halo.runs(), placement.ofUnit(plan.start(task))));
                    long ghosts = (long) firstGhost[task] * spacing.stride() * style.valueBytes();
                    int places = halo.run() * spacing.stride();
                    Units fetch = Units.of(
                            GhostLoop.of(style, places, false),
                            runs.with(GhostLoop.GHOSTS, vectors.get(Operand.X).plus(ghosts)));
                    Units collect = Units.of(
                            GhostLoop.of(style, places, true),
                            runs.with(GhostLoop.GHOSTS, vectors.get(Operand.Y).plus(ghosts)),
                            unit -> halo.runsBefore(matrix.firstBlockRow(unit)));
                    return new Exchange(fetch.calls(0, halo.runs().length), collect);
                })
                .toList();
    }
}
