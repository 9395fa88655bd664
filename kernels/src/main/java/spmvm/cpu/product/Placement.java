package spmvm.cpu.product;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import spmvm.cpu.jit.StyleChooser;
import spmvm.cpu.loop.LoopCompiler;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Prefetch;
import spmvm.cpu.loop.XAccess;
import spmvm.cpu.team.FreshMemory;
import spmvm.cpu.team.Pages;
import spmvm.cpu.team.ThreadTeam;
import spmvm.kernel.Choices;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.kernel.Schedule;
import spmvm.kernel.WorkPlan;
import spmvm.matrix.Precision;
import spmvm.matrix.SparseMatrix;
import spmvm.support.Indices;
import spmvm.support.Parallel;

/**
 * Where a product is set up. It copies a format's arrays into fresh memory, each part by the pinned thread that will
 * multiply it, so that the part lies on that thread's NUMA node.
 */
public final class Placement implements Site, AutoCloseable {

    /** An array is written through a buffer of this length, which stays in a near cache. */
    public static final int VALUES_PER_COPY = 8192;

    /** With less work for each thread, a trial would time the barrier. */
    private static final long LEAST_WORK_FOR_TRIALS = 20_000;

    /** A shorter vector is gone through before other threads are awake. */
    private static final int FEWEST_SHARED_ELEMENTS = 1 << 16;

    private final SparseMatrix matrix;
    private final KernelOptions options;
    private final StyleChooser styles;
    private final ThreadTeam team;
    private final WorkPlan shares;
    private final FreshMemory memory = new FreshMemory();
    private final List<PlacedArray> arrays = new ArrayList<>();
    private final List<PlacedValues> values = new ArrayList<>();
    private final int columnMask;
    private final int cols;

    private Choices chosen = Choices.NONE;
    private long nanosChoosingStyle;
    private @Nullable Arena loans;

    /** Units {@code [fromUnit, toUnit)} of the matrix, and the thread that multiplies them. */
    public record Share(int thread, int fromUnit, int toUnit) {}

    /** Writes elements {@code [from, to)} of an array. */
    @FunctionalInterface
    public interface Initializer {
        void fill(MemorySegment array, int from, int to);
    }

    /**
     * A style is chosen only for formats that gather, since that may take a measurement.
     *
     * @param columnMask the bits of each column that are kept: all of them, unless the cost of x is being probed
     */
    public Placement(SparseMatrix matrix, KernelOptions options, StyleChooser styles, ThreadTeam team, int columnMask) {
        this.columnMask = columnMask;
        this.matrix = matrix;
        cols = matrix.cols();
        this.options = options;
        this.styles = styles.fixing(options.choices());

        this.team = team;
        shares = new WorkPlan(matrix, team.size(), Schedule.STATIC);
    }

    SparseMatrix matrix() {
        return matrix;
    }

    ThreadTeam team() {
        return team;
    }

    LoopCompiler compiler() {
        return styles.compiler();
    }

    /** Loops that check their addresses are for tests, whose times mean nothing. */
    boolean allowsTrials() {
        return !FreshMemory.CHECKED && matrix.workBefore(matrix.units()) >= LEAST_WORK_FOR_TRIALS * threads();
    }

    /** Records a choice that no trial makes. */
    public <K> void note(Choices.Key<K> key, K value) {
        chosen = chosen.with(key, value);
    }

    Choices chosen() {
        return chosen;
    }

    public KernelOptions options() {
        return options;
    }

    public Operation operation() {
        return options.operation();
    }

    public int threads() {
        return team.size();
    }

    /** The vectors that the options ask for, for loops that never gather. */
    public LoopStyle styleWithoutGathers() {
        return LoopStyle.withoutGathers(
                options.precision(), styles.compiler().vectors().bitsFor(options.variant()));
    }

    /** A view of this placement's memory that can be handed out: it throws once the placement is closed, and keeps the placement alive. */
    @SuppressWarnings("ReachabilityFenceUsage") // The cleanup only has to hold a reference.
    MemorySegment lend(MemorySegment array) {
        if (!array.isNative()) {
            return array;
        }
        if (loans == null) {
            loans = Arena.ofShared();
        }
        return array.reinterpret(loans, _ -> Reference.reachabilityFence(memory));
    }

    /** The vectors that the options ask for, with the chosen way of reading x. */
    public LoopStyle style() {
        long start = System.nanoTime();
        LoopStyle style = styles.choose(options.variant(), options.precision());
        nanosChoosingStyle += System.nanoTime() - start;
        noteAccess(style);
        return style.forColumns(matrix.cols());
    }

    /** The time that went into measuring the machine, which is no cost of this matrix. */
    long nanosChoosingStyle() {
        return nanosChoosingStyle;
    }

    /** Records how a style reads x, if that was a choice. */
    public void noteAccess(LoopStyle style) {
        if (styles.choosesAccess(options.variant())) {
            note(Choices.GATHER, style.access() == XAccess.GATHER);
        }
    }

    public LoopStyle scalarStyle() {
        return LoopStyle.of(options.precision(), 0, XAccess.LOADS).forColumns(matrix.cols());
    }

    /** The first unit of a thread's share under the static schedule; for the team's size, the end of the last. */
    public int firstUnit(int thread) {
        return shares.start(thread);
    }

    /** For an array that follows the order of the units. What lies behind the last unit's elements belongs to it. */
    public Ownership inOrder(IntUnaryOperator firstElementOfUnit) {
        return (from, to, elements) -> {
            if (from < to) {
                elements.run(
                        firstElementOfUnit.applyAsInt(from),
                        to == matrix.units() ? Integer.MAX_VALUE : firstElementOfUnit.applyAsInt(to));
            }
        };
    }

    /**
     * Reserves an array. It is filled once the whole product has been set up.
     *
     * @param slackBytes how far the loops read beyond its end, where they find zeros
     */
    public MemorySegment reserve(
            int count, int elementBytes, int slackBytes, Ownership ownership, Initializer initializer) {
        return reserve(count, elementBytes, slackBytes, ownership, initializer, PlacedArray.Content.MATRIX);
    }

    private MemorySegment reserve(
            int count,
            int elementBytes,
            int slackBytes,
            Ownership ownership,
            Initializer initializer,
            PlacedArray.Content content) {
        MemorySegment array = memory.allocate((long) count * elementBytes + slackBytes);
        arrays.add(new PlacedArray(array, count, elementBytes, ownership, initializer, content));
        return array;
    }

    /** The slack of an array of indices into x. It has some only if a loop that prefetches x may run. */
    public int lookAheadBytes() {
        boolean mayPrefetchX = compiler().canPrefetch()
                && options.choices().get(Choices.PREFETCH_X).orElse(allowsTrials());
        return mayPrefetchX ? Prefetch.OVERRUN_BYTES : 0;
    }

    /** Reserves {@code count} rows of X or Y. */
    public MemorySegment zeros(int count, Ownership ownership) {
        return zeros(count, ownership, PlacedArray.Content.OWN_ZEROS);
    }

    /** Zeros that all threads read. */
    public MemorySegment sharedZeros(int count) {
        return zeros(count, spread(count), PlacedArray.Content.SHARED_ZEROS);
    }

    /** An x of zeros, where loops of a style can gather from it. */
    public MemorySegment newX(LoopStyle reader, int rows) {
        return compiler().keepsXOnHeap(reader) ? reader.precision().newArray(rows) : sharedZeros(rows);
    }

    /** For an array that does not follow the units. It is spread over the threads as the work is. */
    public Ownership spread(int count) {
        double total = Math.max(1, matrix.workBefore(matrix.units()));
        return inOrder(unit -> (int) (matrix.workBefore(unit) / total * count));
    }

    private MemorySegment zeros(int count, Ownership ownership, PlacedArray.Content content) {
        long bytes = operation().rowBytes();
        Initializer clear = (array, from, to) ->
                array.asSlice(from * bytes, (to - from) * bytes).fill((byte) 0);

        return reserve(count, (int) bytes, 0, ownership, clear, content);
    }

    private MemorySegment copy(MemorySegment source, int elementBytes, int slackBytes, Ownership ownership) {
        long bytes = elementBytes;
        Initializer copy =
                (array, from, to) -> MemorySegment.copy(source, from * bytes, array, from * bytes, (to - from) * bytes);
        return reserve((int) (source.byteSize() / bytes), elementBytes, slackBytes, ownership, copy);
    }

    /** A copy of a Java array of indices or offsets into x. */
    public MemorySegment indices(MemorySegment source, int elementBytes, Ownership ownership) {
        return copy(source, elementBytes, lookAheadBytes(), ownership);
    }

    public MemorySegment ints(int[] source, Ownership ownership) {
        return copy(MemorySegment.ofArray(source), Integer.BYTES, 0, ownership);
    }

    /** Copies elements {@code [from, to)} of an array that need not exist as a whole to the beginning of a buffer. */
    @FunctionalInterface
    public interface Source<T> {
        void copy(int from, int to, T buffer);
    }

    /** The columns, in the form that loops of a style read. */
    public MemorySegment columns(int[] source, LoopStyle reader, Ownership ownership) {
        Source<int[]> copying = (from, to, buffer) -> System.arraycopy(source, from, buffer, 0, to - from);
        return columns(source.length, 1, copying, reader, ownership);
    }

    /** The same from a source that is asked for whole groups of {@code step} columns. */
    public MemorySegment columns(int length, int step, Source<int[]> source, LoopStyle reader, Ownership ownership) {
        LoopCompiler compiler = compiler();
        return reserve(length, Integer.BYTES, lookAheadBytes(), ownership, (array, from, to) -> {
            int[] codes = new int[Math.min(VALUES_PER_COPY / step * step, to - from)];
            for (int first = from, count; first < to; first += count) {
                count = Math.min(codes.length, to - first);
                source.copy(first, first + count, codes);
                for (int i = 0; i < count; i++) {
                    codes[i] = compiler.encodeColumn(reader, column(codes[i]));
                }
                MemorySegment.copy(codes, 0, array, JAVA_INT, (long) Integer.BYTES * first, count);
            }
        });
    }

    /** A column as it is copied. It is checked here too, since another thread may have written to it meanwhile. */
    public int column(int column) {
        if (column < 0 || column > cols) {
            throw Indices.changed("column " + column + " is out of range");
        }
        return column & columnMask;
    }

    /** Values in the kernel's precision, for loops that read {@code slack} of them beyond the end. */
    public MemorySegment reals(double[] source, int slack, Ownership ownership) {
        Precision stored = operation().valuePrecision();
        Initializer store = (array, from, to) -> stored.store(source, array, from, to);
        return reserve(source.length, stored.bytes(), slack * stored.bytes(), ownership, store);
    }

    /** The matrix's values, each of which stands for one entry. */
    public MemorySegment values(double[] source, Ownership ownership, PlacedValues.Entries entries) {
        return register(
                new PlacedValues(reals(source, 0, ownership), () -> source, entries, PlacedValues.Mirroring.NONE));
    }

    /** Notes which entries a reserved array holds, and returns the array. */
    public MemorySegment register(PlacedValues placed) {
        values.add(placed);
        return placed.array();
    }

    List<PlacedValues> values() {
        return values;
    }

    List<PlacedArray> arrays() {
        return arrays;
    }

    /** Ownership by the one thread whose share holds a unit. */
    public Ownership ofUnit(int unit) {
        return (from, to, elements) -> elements.run(0, from <= unit && unit < to ? Integer.MAX_VALUE : 0);
    }

    public int columnMask() {
        return columnMask;
    }

    public boolean foldsColumns() {
        return columnMask != -1;
    }

    /** Columns or offsets under the mask. */
    public int[] folded(int[] columns) {
        return foldsColumns()
                ? Arrays.stream(columns).map(column -> column & columnMask).toArray()
                : columns;
    }

    public char[] folded(char[] offsets) {
        char[] folded = foldsColumns() ? offsets.clone() : offsets;
        for (int i = 0; foldsColumns() && i < folded.length; i++) {
            folded[i] &= (char) columnMask;
        }
        return folded;
    }

    /** The units of each thread under the static schedule, which are those that it writes first. */
    public List<Share> staticShares() {
        return IntStream.range(0, threads())
                .mapToObj(thread -> new Share(thread, firstUnit(thread), firstUnit(thread + 1)))
                .toList();
    }

    /** Lets each thread write its parts of all reserved arrays. */
    public void fill() {
        memory.requireAvailable("the threads' copy of the matrix");
        List<Share> all = staticShares();
        team.run(thread -> arrays.forEach(placed -> placed.forRanges(
                all.get(thread), (from, to) -> placed.initializer().fill(placed.array(), from, to))));
    }

    /** Runs a task over the rows of a vector. The threads share them if that is worth waking the team. */
    void forRows(int rows, Parallel.RangeTask task) {
        if ((long) rows * operation().width() < FEWEST_SHARED_ELEMENTS) {
            task.run(0, rows);
        } else {
            team.run(thread -> forShare(thread, rows, task));
        }
    }

    /** Runs a task over one of as many equal parts of {@code count} items as there are threads. */
    void forShare(int thread, int count, Parallel.RangeTask task) {
        task.run((int) ((long) count * thread / threads()), (int) (count * (thread + 1L) / threads()));
    }

    /** Of the matrix and y, the share that lies on the node of the thread that uses it. */
    public OptionalDouble localShare(List<Share> users) {
        return PageSample.of(arrays, users).localShare(team, Pages::currentNode, Pages::nodesAfterReading);
    }

    @Override
    public void close() {
        if (loans != null) {
            loans.close();
            loans = null;
        }
        memory.close();
    }
}
