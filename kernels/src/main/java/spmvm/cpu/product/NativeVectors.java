package spmvm.cpu.product;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Plan;
import spmvm.cpu.team.Phase;
import spmvm.matrix.Permutation;
import spmvm.matrix.Precision;
import spmvm.support.Lists;

/**
 * One real x and y as a C program holds them, with the generated loops that copy them. A stored vector that is just like
 * the caller's is not copied: it is the caller's.
 */
public final class NativeVectors implements CallerVectors {
    private static final int VECTORS_PER_GROUP = 4;

    private final Placement placement;
    private final Vectors stored;
    private final Precision precision;
    private final MemorySegment x;
    private final MemorySegment y;

    /** Each thread adds up its part of x here, in a cache line of its own, if the format's padding needs a finite x. */
    private final MemorySegment totals;

    private final List<Plan.Phase> before = new ArrayList<>();
    private final List<Plan.Phase> after = new ArrayList<>();
    private final Function<Plan, List<? extends Phase>> compile;
    private List<? extends Phase> runningBefore = List.of();
    private List<? extends Phase> runningAfter = List.of();
    private long bytes;

    /** Reserves its arrays, so it must be made before the placement is filled. */
    NativeVectors(Placement placement, Product product, Function<Plan, List<? extends Phase>> compile) {
        this.placement = placement;
        this.compile = compile;
        stored = product.vectors();
        precision = placement.options().precision();
        boolean isGuarded = product.guard().isPresent();
        totals = placement.sharedZeros(isGuarded ? placement.threads() * TouchLoop.LINE_BYTES / precision.bytes() : 0);
        x = isGuarded || !isLikeCallers(stored.x) ? reserveCallers(stored.x) : stored.x.array;
        y = isLikeCallers(stored.y) ? stored.y.array : reserveCallers(stored.y);
        Arguments clearing = Arguments.NONE.with(CopyLoop.TARGET, stored.y.array);
        Copy clear = new Copy(CopyLoop.Source.ZEROS, clearing, stored.y.length(), 1, 1, 1, false);
        List<Copy> inward = x.equals(stored.x.array) ? List.of(clear) : List.of(copyIn(isGuarded), clear);
        before.add(phaseOf(inward));
        if (!y.equals(stored.y.array)) {
            after.add(phaseOf(List.of(copyOut())));
        }
    }

    private static boolean isLikeCallers(StoredVector vector) {
        return vector.isInOrder() && vector.length() == vector.order.size();
    }

    private MemorySegment reserveCallers(StoredVector vector) {
        bytes += (long) vector.order.size() * precision.bytes();
        return placement.sharedZeros(vector.order.size());
    }

    private Arguments withIndices(Arguments arguments, int[] indices) {
        bytes += (long) Integer.BYTES * indices.length;
        return arguments.with(CopyLoop.INDICES, placement.ints(indices, placement.spread(indices.length)));
    }

    /** The moving of {@code count} elements, in groups of {@code length} whose beginnings lie a stride apart. */
    private record Copy(
            CopyLoop.Source source,
            Arguments arguments,
            int count,
            int length,
            int sourceStride,
            int targetStride,
            boolean sums) {}

    /** Both copies gather, so that each thread writes lines of its own. */
    private Copy copyIn(boolean sums) {
        Permutation order = stored.x.order;
        Vectors.Spacing spacing = stored.x.spacing;
        Arguments arguments = Arguments.NONE
                .with(CopyLoop.SOURCE, x)
                .with(
                        CopyLoop.TARGET,
                        new Arguments.Argument(stored.x.array, (long) spacing.margin() * precision.bytes()));
        if (!order.isIdentity()) {
            arguments = withIndices(
                    arguments,
                    IntStream.range(0, order.size()).map(order::originalAt).toArray());
        }
        CopyLoop.Source source = order.isIdentity() ? CopyLoop.Source.IN_ORDER : CopyLoop.Source.BY_INDEX;
        return new Copy(source, arguments, order.size(), spacing.used(), spacing.used(), spacing.stride(), sums);
    }

    private Copy copyOut() {
        Vectors.Spacing spacing = stored.y.spacing;
        int rows = stored.y.order.size();
        Arguments arguments =
                Arguments.NONE.with(CopyLoop.SOURCE, stored.y.array).with(CopyLoop.TARGET, y);
        if (!stored.y.order.isIdentity()) {
            return new Copy(CopyLoop.Source.BY_INDEX, withIndices(arguments, stored.y.places()), rows, 1, 1, 1, false);
        }
        Arguments afterMargin = arguments.shifted(CopyLoop.SOURCE, (long) spacing.margin() * precision.bytes());
        return new Copy(
                CopyLoop.Source.IN_ORDER, afterMargin, rows, spacing.used(), spacing.stride(), spacing.used(), false);
    }

    private Plan.Phase phaseOf(List<Copy> copies) {
        return Plan.Phase.onEach(
                placement.threads(),
                thread -> copies.stream()
                        .flatMap(copy -> calls(copy, thread).stream())
                        .toList());
    }

    /** A thread's whole groups. The last thread also takes the elements behind them, one by one. */
    private List<Plan.Call> calls(Copy copy, int thread) {
        LoopStyle scalar = LoopStyle.withoutGathers(precision, 0);
        CopyLoop loop = new CopyLoop(
                scalar, copy.source(), copy.length(), copy.sourceStride(), copy.targetStride(), copy.sums());
        if (copy.sourceStride() == copy.targetStride()) {
            // Without gaps, a group can be as long as suits the loop.
            LoopStyle style = copy.source() == CopyLoop.Source.BY_INDEX ? scalar : placement.styleWithoutGathers();
            int length = VECTORS_PER_GROUP * style.lanes();
            loop = new CopyLoop(style, copy.source(), length, length, length, copy.sums());
        }
        Arguments arguments = copy.arguments()
                .with(CopyLoop.TOTAL, new Arguments.Argument(totals, (long) thread * TouchLoop.LINE_BYTES));
        int groups = copy.count() / loop.length();
        Units whole = Units.of(loop, arguments);
        List<Plan.Call> calls = new ArrayList<>();
        placement.forShare(thread, groups, (from, to) -> calls.addAll(whole.calls(from, to)));
        if (thread == placement.threads() - 1) {
            // The loop for single elements takes them to lie side by side, so it is moved past the gaps before them.
            long gapsInTarget = (long) groups * (loop.targetStride() - loop.length()) * precision.bytes();
            long gapsInSource = (long) groups * (loop.sourceStride() - loop.length()) * precision.bytes();
            Arguments rest = arguments.shifted(CopyLoop.TARGET, gapsInTarget);
            calls.add(new Plan.Call(
                    new CopyLoop(scalar, copy.source(), 1, 1, 1, copy.sums()),
                    gapsInSource == 0 ? rest : rest.shifted(CopyLoop.SOURCE, gapsInSource),
                    groups * loop.length(),
                    copy.count()));
        }
        return calls;
    }

    /** The whole of y = A·x. */
    Plan around(Plan product) {
        return new Plan(Lists.concat(before, product.phases(), after));
    }

    @Override
    public List<Phase> around(List<? extends Phase> product) {
        if (runningBefore.isEmpty()) {
            runningBefore = compile.apply(new Plan(before));
            runningAfter = compile.apply(new Plan(after));
        }
        return Stream.of(runningBefore, product, runningAfter)
                .<Phase>flatMap(List::stream)
                .toList();
    }

    public MemorySegment x() {
        return x;
    }

    public MemorySegment y() {
        return y;
    }

    /** Empty if the format is right for any x. */
    public MemorySegment totals() {
        return totals;
    }

    @Override
    public void setX(double[] callers) {
        placement.forRows(callers.length, (from, to) -> precision.store(callers, x, from, to));
    }

    @Override
    public void clearY() {
        y.fill((byte) 0);
    }

    @Override
    public void readY(double[] callers) {
        placement.forRows(callers.length, (from, to) -> precision.load(y, callers, from, to));
    }

    @Override
    public long bytes() {
        return bytes;
    }
}
