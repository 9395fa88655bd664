package spmvm.cpu.symmetric;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Plan;
import spmvm.cpu.loop.Template;
import spmvm.cpu.product.Ownership;
import spmvm.cpu.product.PlacedValues;
import spmvm.cpu.product.Placement;
import spmvm.kernel.WorkPlan;

/**
 * Runs the {@link Diagonals}, a few neighbours in each pass, since prefetchers lose track of more streams.
 *
 * <p>A value serves two rows that lie its distance apart. So a pass sums the mirrored terms for rows that lag behind by
 * about that distance, and uses each value twice while it is in the nearest cache. At the two ends of a task,
 * one of the two sums is for another task's rows, and is thrown away.
 */
final class DiagonalPasses {
    private static final int MOST_DIAGONALS = 3;

    /** A value that is used again within this many rows is still in a near cache. */
    private static final int NEAR_ROWS = 1024;

    /** A lag may be at most this part of a task, or too much is thrown away. */
    private static final int LAGS_PER_TASK = 4;

    private final int stripHeight;
    private final StoredValues.Reading reading;
    private long wasteBytes;
    private final List<List<Pass>> passesOfTask = new ArrayList<>();

    /** One task's pass over its strips {@code [first, end)}. The lag is in strips too. */
    private record Pass(
            int ownTerms,
            int mirroredTerms,
            int first,
            int end,
            int lag,
            Arguments head,
            Arguments body,
            Arguments tail) {}

    /** In the arguments, y begins at its first row, and x begins {@code margin} places before its first column. */
    DiagonalPasses(
            SymmetricMatrix matrix,
            WorkPlan plan,
            Placement placement,
            LoopStyle style,
            Arguments vectors,
            int margin) {

        stripHeight = DiagonalLoop.stripHeight(style);
        Diagonals stored = matrix.diagonals;
        reading = stored.form.reading();
        Ownership rows = (from, to, elements) -> {
            for (int first = 0; from < to && first < stored.values.length(); first += stored.pitch) {
                elements.run(
                        first + matrix.firstBlockRow(from),
                        first + (to == matrix.units() ? stored.pitch : matrix.firstBlockRow(to)));
            }
        };
        Arguments common = stored.form.place(
                vectors, placement, stored.values, 0, rows, stored::visitEntries, PlacedValues.Mirroring.OFF_DIAGONAL);
        List<int[]> groups = neighbours(stored.distances);
        long stripBytes = (long) stripHeight * style.valueBytes();
        for (int task = 0; task < plan.tasks(); task++) {
            int first = matrix.firstBlockRow(plan.start(task)) / stripHeight;
            int end = matrix.firstBlockRow(plan.start(task + 1)) / stripHeight;
            int longestLag = Math.min(stored.reach() / stripHeight, (end - first) / LAGS_PER_TASK);
            IntUnaryOperator lagFor = distance ->
                    distance < NEAR_ROWS || distance / stripHeight > longestLag ? 0 : distance / stripHeight;
            int wastedStrips = groups.stream()
                    .mapToInt(group -> lagFor.applyAsInt(stored.distances[group[0]]))
                    .max()
                    .orElse(0);
            Ownership owner = placement.ofUnit(plan.start(task));
            Arguments.Argument waste = new Arguments.Argument(placement.zeros(wastedStrips * stripHeight, owner), 0);
            wasteBytes += wastedStrips * stripBytes;
            List<Pass> passes = new ArrayList<>();
            for (int[] group : first < end ? groups : List.<int[]>of()) {
                int lag = lagFor.applyAsInt(stored.distances[group[0]]);
                List<Diagonals.Term> own =
                        IntStream.of(group).mapToObj(stored::ownTerm).toList();
                List<Diagonals.Term> mirrored = IntStream.of(group)
                        .filter(diagonal -> stored.distances[diagonal] > 0)
                        .mapToObj(diagonal -> stored.mirroredTerm(diagonal, lag * stripHeight))
                        .toList();
                int[] table = Stream.concat(own.stream(), mirrored.stream())
                        .flatMapToInt(term -> IntStream.of(term.value(), term.column() + margin))
                        .toArray();
                Arguments body = common.with(DiagonalLoop.TERMS, placement.ints(table, owner))
                        .with(DiagonalLoop.LAGGING_Y, common.get(Operand.Y).plus(-lag * stripBytes));
                Arguments head = body.with(DiagonalLoop.LAGGING_Y, waste.plus(-first * stripBytes));
                Arguments tail = body.with(Operand.Y, waste.plus(-end * stripBytes));
                passes.add(new Pass(own.size(), mirrored.size(), first, end, lag, head, body, tail));
            }
            passesOfTask.add(passes);
        }
    }

    /** The numbers of the diagonals, in groups whose distances lie close together. */
    private static List<int[]> neighbours(int[] distances) {
        List<int[]> groups = new ArrayList<>();
        for (int first = 0, end = 1; first < distances.length; end++) {
            if (end == distances.length
                    || end - first == MOST_DIAGONALS
                    || distances[end] - distances[first] > NEAR_ROWS) {
                groups.add(IntStream.range(first, end).toArray());
                first = end;
            }
        }
        return groups;
    }

    /** The size of the buffers for the sums that are thrown away. */
    long wasteBytes() {
        return wasteBytes;
    }

    /** The calls for some rows of a task. Those for all its rows must run in order. */
    List<Plan.Call> calls(LoopStyle style, int task, int fromRow, int toRow) {
        int from = fromRow / stripHeight;
        int to = toRow / stripHeight;
        List<Plan.Call> calls = new ArrayList<>();
        for (Pass pass : passesOfTask.get(task)) {
            Template loop = new DiagonalLoop(style, stripHeight, pass.ownTerms(), pass.mirroredTerms(), reading);
            int endOfHead = Math.clamp(pass.first() + pass.lag(), from, to);
            calls.add(new Plan.Call(loop, pass.head(), from, endOfHead));
            calls.add(new Plan.Call(loop, pass.body(), endOfHead, to));
            if (to == pass.end()) {
                calls.add(new Plan.Call(loop, pass.tail(), to, to + pass.lag()));
            }
        }
        return calls;
    }
}
