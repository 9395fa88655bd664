package spmvm.cpu.symmetric;

import java.util.BitSet;
import java.util.List;
import spmvm.cpu.product.CpuFormat;
import spmvm.cpu.product.Placement;
import spmvm.cpu.product.Product;
import spmvm.cpu.product.ValueSource;
import spmvm.kernel.KernelOptions;
import spmvm.matrix.ConvertedMatrix;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.MemoryAccesses;
import spmvm.matrix.Precision;
import spmvm.matrix.Symmetry;
import spmvm.support.Parallel;
import spmvm.support.UnavailableException;

/**
 * The lower triangle of a matrix that is symmetric to rounding. Its {@link TriangleShape} says how it is stored.
 * A unit of work is one sorting window.
 */
public final class SymmetricMatrix extends ConvertedMatrix implements CpuFormat {
    /** Windows are multiples of this many block rows, so that they begin at whole vectors. */
    static final int WINDOW_STEP = 32;

    /** In block rows. A longer window saves little padding, and its x and y no longer fit the nearest cache. */
    private static final int LONGEST_WINDOW = 512;

    /** Threads cannot share a window, so a small matrix or a large team gets shorter ones. */
    private static final int FEWEST_WINDOWS_PER_THREAD = 32;

    final Diagonals diagonals;
    final DiagonalSlots slots;
    final BlockRows blocks;
    final StoredValues values;

    final double asymmetry;
    private final int window;
    private final long mirroredEntries;

    /** Throws {@link UnavailableException} if it is not symmetric, or would not fit. */
    public SymmetricMatrix(CrsMatrix source) {
        this(source, Runtime.getRuntime().availableProcessors());
    }

    /** Cuts the work for {@code threads} threads, rather than for all cores. */
    public SymmetricMatrix(CrsMatrix source, int threads) {
        this(source, threads, false);
    }

    /** With {@code changingValues}, every value gets a full place, as {@link KernelOptions#CHANGING_VALUES} needs. */
    public SymmetricMatrix(CrsMatrix source, int threads, boolean changingValues) {
        this(source, threads, changingValues, false);
    }

    /** With {@code deferring}, a kernel's threads write the values straight from the source, which must therefore stay as it is. */
    public SymmetricMatrix(CrsMatrix source, int threads, boolean changingValues, boolean deferring) {
        super(source);
        asymmetry = Symmetry.asymmetry(source)
                .orElseThrow(() -> new UnavailableException("sell-symmetric needs a symmetric matrix, but "
                        + Symmetry.findBreach(source).orElse("")
                        + (source.rows() == source.cols() ? ", and it is not symmetric to rounding either" : "")));

        TriangleShape shape = TriangleShape.of(source, changingValues);
        int size = shape.blockSize();
        values = shape.values();
        window = Math.ceilDiv(
                        Math.clamp(rows() / size / FEWEST_WINDOWS_PER_THREAD / threads, 1, LONGEST_WINDOW), WINDOW_STEP)
                * WINDOW_STEP;
        diagonals = new Diagonals(source, shape.distances(), changingValues);
        slots = new DiagonalSlots(
                source, shape.slots(), size == 1 ? Math.ceilDiv(rows(), WINDOW_STEP) * WINDOW_STEP : 0);
        BitSet leftOut = new BlockRows.Triangle(source, shape.distances()).leftOut();
        blocks = new BlockRows(new BlockRows.Triangle(source, leftOut, slots.taken), size, window);

        if (!deferring) {
            for (ValueSource stored : List.of(diagonals.values, slots.values, blocks.values)) {
                stored.detach();
                ValueSource finite = StoredValues.requiringFinite(stored, Precision.DOUBLE);
                Parallel.forRanges(stored.length(), (from, to) -> finite.write(from, to, (_, _, _, _) -> {}));
            }
        }
        mirroredEntries = (long) rows() * diagonals.terms().size()
                + 2L * (blocks.values.length() + (long) slots.values.length())
                - blocks.onDiagonal * size * size;
    }

    /**
     * Whether this format tends to be the fastest for a symmetric matrix: if vectors multiply most of it, and its values take
     * their full bytes, of which it saves half.
     */
    public static boolean isLikelyFastest(CrsMatrix matrix, boolean changingValues) {
        TriangleShape shape = TriangleShape.of(matrix, changingValues);
        return !shape.values().isNarrow() && shape.singleEntries() * matrix.rows() < matrix.nnz() / 4.0;
    }

    @Override
    public Product place(Placement placement) {

        if (placement.foldsColumns()) {
            throw new UnavailableException("the columns of sell-symmetric are its rows too, and cannot be moved");
        }
        if (asymmetry > 0 && placement.options().get(KernelOptions.EXACT_SYMMETRY)) {
            throw new UnavailableException(
                    "sell-symmetric needs a symmetric matrix, but this one is symmetric only to rounding; --symmetry rounding takes it");
        }
        if ((values.isNarrow() || diagonals.form.isNarrow())
                && placement.options().get(KernelOptions.CHANGING_VALUES)) {
            throw new UnavailableException(
                    "this triangle was stored for its present values; store it for changing ones");
        }
        return new SymmetricProduct(this, placement);
    }

    /** The first block row of a unit. For their end it is a multiple of {@link #WINDOW_STEP} too. */
    int firstBlockRow(int unit) {
        return (int)
                Math.min((long) unit * window, (long) Math.ceilDiv(rows(), blocks.size * WINDOW_STEP) * WINDOW_STEP);
    }

    int slotsBefore(int unit) {
        return slots.slotsBefore(firstBlockRow(unit));
    }

    /** Those of both triangles, so that β tells the share of padding as for other formats. */
    @Override
    public long storedEntries() {
        return mirroredEntries;
    }

    /** The true bytes, which are about half of those of other formats. */
    @Override
    public long streamedBytes(Precision precision) {
        return (long) rows() * diagonals.distances.length * diagonals.form.bytes(precision) + indexedBytes(precision);
    }

    private long indexedBytes(Precision precision) {
        int valueBytes = values.bytes(precision);
        return slots.bytes(valueBytes) + blocks.bytes(valueBytes);
    }

    @Override
    public long unstoredValueBytes(Precision precision) {
        return ((long) slots.values.length() + blocks.values.length()) * values.savedBytes(precision)
                + (long) rows() * diagonals.distances.length * diagonals.form.savedBytes(precision);
    }

    @Override
    public long storedBytes(Precision precision) {
        return (long) diagonals.values.length() * diagonals.form.bytes(precision) + indexedBytes(precision);
    }

    @Override
    public int units() {
        return blocks.firstChunk.length - 1;
    }

    @Override
    public long workBefore(int unit) {
        return (long) firstBlockRow(unit) * (blocks.size + diagonals.distances.length)
                + (long) slotsBefore(unit) * slots.height
                + 2 * blocks.valuesBefore(unit);
    }

    @Override
    public void replay(int from, int to, MemoryAccesses accesses) {
        int first = firstBlockRow(from);
        int end = Math.min(rows(), firstBlockRow(to));
        for (Diagonals.Term term : first < end ? diagonals.terms() : List.<Diagonals.Term>of()) {
            accesses.stream(0, diagonals.form.bytesIn(accesses), term.value() + first, end - first);
            int lowest = Math.clamp(first + term.column(), 0, rows());
            accesses.readX(lowest, Math.clamp(end + term.column(), 0, rows()) - lowest);
            accesses.updateY(first, end - first);
        }
        int valueBytes = values.bytesIn(accesses);
        for (int row = first; row < end && slots.columns.length > 0; row += slots.height) {
            for (int slot = slots.slotsBefore(row); slot < slots.slotsBefore(row + slots.height); slot++) {
                accesses.stream(3, valueBytes, (long) slot * slots.height, slots.height);
                accesses.stream(4, Integer.BYTES, slot, 1);
                for (int start : new int[] {row, slots.columns[slot]}) {
                    accesses.readX(start, Math.min(slots.height, rows() - start));
                    accesses.updateY(start, Math.min(slots.height, rows() - start));
                }
            }
        }
        int size = blocks.size;
        blocks.forEachBlock(from, to, (block, blockRow, blockColumn) -> {
            accesses.stream(1, valueBytes, (long) block * size * size, size * size);
            accesses.stream(2, blocks.offsetBytes, block, 1);
            accesses.readX(blockRow * size, size);
            accesses.readX(blockColumn * size, size);
            accesses.updateY(blockRow * size, size);
            accesses.updateY(blockColumn * size, size);
        });
    }
}
