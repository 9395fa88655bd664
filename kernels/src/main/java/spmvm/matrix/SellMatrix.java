package spmvm.matrix;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import spmvm.support.EntryArrays;
import spmvm.support.Heap;
import spmvm.support.Indices;
import spmvm.support.Parallel;
import spmvm.support.UnavailableException;

/**
 * SELL-C-σ: rows sorted by length within windows of σ, cut into chunks of C, each chunk padded to its longest row and
 * stored column by column.
 *
 * <p>Padding has the value 0 and the column {@link #cols()}, where kernels keep one more element of x that is always 0.
 * So padding adds exactly nothing, even to an empty row and even if x holds infinities.
 *
 * <p>A unit of work is a <em>strip</em> of at most {@value #STRIP_HEIGHT} rows of one chunk, so that threads can share
 * a tall chunk.
 */
public final class SellMatrix extends ConvertedMatrix {
    /** The most rows in a unit of work. */
    public static final int STRIP_HEIGHT = 32;

    private static final int REPLAYED_SLOTS = 256;

    private final int chunkHeight;
    private final int stripsPerChunk;

    private final int[] chunkStart;
    private final int entries;

    /** Null once the arrays have been written. */
    private volatile @Nullable SellEntries unwritten;

    private @Nullable Written written;

    private record Written(int[] rowLength, int[] columns, double[] values, double @Nullable [] imaginary) {}

    /** SELL-C-σ, permuted on both sides if the matrix is square. */
    public static SellMatrix of(CrsMatrix source, int chunkHeight, int sigma) {
        return of(source, chunkHeight, sigma, Permute.BOTH);
    }

    /** SELL-C-σ. Throws {@link spmvm.support.UnavailableException} if it would not fit. */
    public static SellMatrix of(CrsMatrix source, int chunkHeight, int sigma, Permute permute) {
        SellMatrix matrix = deferred(source, chunkHeight, sigma, permute);
        Written _ = matrix.written();
        return matrix;
    }

    /**
     * The same matrix, whose arrays are written only when they are asked for. A CPU kernel does not ask, but has its threads
     * write the entries straight from the source, whose values must therefore stay as they are.
     */
    public static SellMatrix deferred(CrsMatrix source, int chunkHeight, int sigma, Permute permute) {
        source.requireIntact();
        SellLayout layout = new SellLayout(source, chunkHeight, sigma);
        String name = "SELL-" + chunkHeight + "-" + sigma;
        Heap.requireEntries(layout.storedEntries(), name);
        source.imaginary().ifPresent(_ -> Heap.require(20 * layout.storedEntries(), name));
        if (layout.storedEntries() + chunkHeight > Integer.MAX_VALUE) {
            // Loops step one slot past the last, and that index must not overflow either.
            throw new UnavailableException(name + " is too large for 32-bit indices; choose a smaller C");
        }
        SellMatrix matrix = new SellMatrix(source, chunkHeight, layout, permute);
        if (chunkHeight > STRIP_HEIGHT) {
            // Threads share a tall chunk by rows, and so cannot write it slot by slot.
            Written _ = matrix.written();
        }
        return matrix;
    }

    /** ELLPACK is one unsorted chunk. */
    public static SellMatrix ellpack(CrsMatrix source) {
        return of(source, Math.max(1, source.rows()), 1);
    }

    private SellMatrix(CrsMatrix source, int chunkHeight, SellLayout layout, Permute permute) {
        super(source, layout.rowOrder(), permute.columnOrder(source, layout.rowOrder()));
        this.chunkHeight = chunkHeight;
        stripsPerChunk = Math.ceilDiv(chunkHeight, STRIP_HEIGHT);

        chunkStart = Indices.starts(IntStream.of(layout.chunkLength()).map(length -> chunkHeight * length));
        entries = chunkStart[chunks()];
        unwritten = new SellEntries(source, rowOrder(), columnOrder(), chunkHeight, chunkStart);
    }

    private synchronized Written written() {
        if (written == null) {
            CrsMatrix source = requireNonNull(unwritten).source();
            EntryArrays arrays = EntryArrays.allocate(entries);
            double[] imaginary = source.imaginary().isPresent() ? new double[arrays.values().length] : null;
            Written all = new Written(new int[rows()], arrays.columns(), arrays.values(), imaginary);
            Parallel.forRanges(rows(), (from, to) -> copyRows(source, all, from, to));
            padLastChunk(all.columns());
            written = all;
            unwritten = null;
        }
        return written;
    }

    private void copyRows(CrsMatrix source, Written all, int from, int to) {
        int[] sourceColumns = source.columns();
        double[] sourceValues = source.values();
        double[] sourceImaginary = source.imaginary().orElse(null);
        int[] columns = all.columns();
        double[] values = all.values();
        double[] imaginary = all.imaginary();
        Permutation columnOrder = columnOrder();
        for (int row = from; row < to; row++) {
            int chunk = row / chunkHeight;
            int original = rowOrder().originalAt(row);
            int first = source.rowStart()[original];
            int length = source.rowLength(original);
            int target = chunkStart[chunk] + row % chunkHeight;
            all.rowLength()[row] = length;
            for (int slot = 0; slot < length; slot++, target += chunkHeight) {
                columns[target] = columnOrder.positionOf(sourceColumns[first + slot]);
                values[target] = sourceValues[first + slot];
                if (imaginary != null && sourceImaginary != null) {
                    imaginary[target] = sourceImaginary[first + slot];
                }
            }
            for (int slot = chunkLength(chunk); slot > length; slot--, target += chunkHeight) {
                columns[target] = cols();
            }
        }
    }

    private void padLastChunk(int[] columns) {
        int realRows = rows() % chunkHeight;
        if (realRows > 0) {
            for (int slot = chunkStart[chunks() - 1]; slot < columns.length; slot += chunkHeight) {
                Arrays.fill(columns, slot + realRows, slot + chunkHeight, cols());
            }
        }
    }

    /**
     * Copies elements {@code [from, to)} of {@link #columns} to the beginning of an array, without writing the others. If C
     * is at most {@link #STRIP_HEIGHT}, both bounds must be multiples of it.
     */
    public void copyColumns(int from, int to, int[] target) {
        SellEntries entries = unwritten;
        if (entries == null) {
            System.arraycopy(columns(), from, target, 0, to - from);
        } else {
            entries.copyColumns(from, to, target);
        }
    }

    /** The same for {@link #values}. */
    public void copyValues(int from, int to, double[] target) {
        SellEntries entries = unwritten;
        if (entries == null) {
            System.arraycopy(values(), from, target, 0, to - from);
        } else {
            entries.copyValues(from, to, target);
        }
    }

    /** The paper's C. */
    public int chunkHeight() {
        return chunkHeight;
    }

    /** The first stored row of a strip. */
    public int firstRow(int strip) {
        return strip / stripsPerChunk * chunkHeight + strip % stripsPerChunk * STRIP_HEIGHT;
    }

    /** The number of chunks. */
    public int chunks() {
        return chunkStart.length - 1;
    }

    /** Where each chunk begins in the values and columns, and then their length. */
    public int[] chunkStart() {
        return chunkStart;
    }

    /** The length of a chunk's longest row. */
    public int chunkLength(int chunk) {
        return (chunkStart[chunk + 1] - chunkStart[chunk]) / chunkHeight;
    }

    /** The length of each stored row without its padding. */
    public int[] rowLength() {
        return written().rowLength();
    }

    /** The stored column of each entry, chunk by chunk and within a chunk column by column. */
    public int[] columns() {
        return written().columns();
    }

    /** The value of each entry, in the same order. */
    public double[] values() {
        return written().values();
    }

    /** The imaginary parts of {@link #values}, if the matrix is complex. */
    public Optional<double[]> imaginary() {
        return Optional.ofNullable(written().imaginary());
    }

    @Override
    public long storedEntries() {
        return entries;
    }

    /** Leaves out the row lengths, which only the kernels for GPUs read. */
    @Override
    public long storedBytes(Precision precision) {
        return streamedBytes(precision) + (long) Integer.BYTES * chunkStart.length;
    }

    @Override
    public void requireIntact() {
        Indices.requireStarts(chunkStart, entries, chunk -> chunkStart[chunk + 1] % chunkHeight == 0, "chunk starts");
        if (unwritten != null) {
            return; // A kernel checks each column as it is written.
        }
        int[] rowLength = rowLength();
        Indices.requireBelow(columns(), cols() + 1L, "column");
        if (IntStream.range(0, rows())
                .parallel()
                .anyMatch(row -> rowLength[row] < 0 || rowLength[row] > chunkLength(row / chunkHeight))) {
            throw Indices.changed("a row is longer than its chunk");
        }
    }

    @Override
    public int units() {
        return rows() / chunkHeight * stripsPerChunk + Math.ceilDiv(rows() % chunkHeight, STRIP_HEIGHT);
    }

    @Override
    public long workBefore(int unit) {
        int chunk = unit / stripsPerChunk;
        long lane = unit % stripsPerChunk * (long) STRIP_HEIGHT;
        return chunkStart[chunk] + (long) chunk * chunkHeight + (lane == 0 ? 0 : lane * (chunkLength(chunk) + 1));
    }

    @Override
    public void replay(int from, int to, MemoryAccesses accesses) {
        if (stripsPerChunk == 1) {
            int[] columns = new int[Math.min(REPLAYED_SLOTS * chunkHeight, chunkStart[to] - chunkStart[from])];
            accesses.stream(0, accesses.valueBytes(), chunkStart[from], chunkStart[to] - chunkStart[from]);
            accesses.stream(1, Integer.BYTES, chunkStart[from], chunkStart[to] - chunkStart[from]);
            for (int first = chunkStart[from], count; first < chunkStart[to]; first += count) {
                count = Math.min(columns.length, chunkStart[to] - first);
                copyColumns(first, first + count, columns);
                accesses.gatherX(columns, 0, count);
            }
            accesses.stream(2, Integer.BYTES, from, to - from);
            for (int chunk = from; chunk < to; chunk++) {
                accesses.updateY(chunk * chunkHeight, chunkStart[chunk] == chunkStart[chunk + 1] ? 0 : chunkHeight);
            }
            return;
        }
        int[] columns = columns();
        for (int strip = from; strip < to; strip++) {
            int chunk = strip / stripsPerChunk;
            int lane = strip % stripsPerChunk * STRIP_HEIGHT;
            int height = Math.min(STRIP_HEIGHT, chunkHeight - lane);
            for (int slot = chunkStart[chunk]; slot < chunkStart[chunk + 1]; slot += chunkHeight) {
                accesses.entries(0, columns, slot + lane, height);
            }
            accesses.updateY(chunk * chunkHeight + lane, chunkLength(chunk) == 0 ? 0 : height);
        }
    }
}
