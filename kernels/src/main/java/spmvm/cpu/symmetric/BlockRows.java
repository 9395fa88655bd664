package spmvm.cpu.symmetric;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import spmvm.cpu.product.PaddingGuard;
import spmvm.cpu.product.PlacedValues;
import spmvm.cpu.product.ValueSource;
import spmvm.matrix.CrsMatrix;
import spmvm.support.Heap;
import spmvm.support.Indices;
import spmvm.support.KeySorter;
import spmvm.support.Parallel;
import spmvm.support.Sampling;

/**
 * The lower triangle of a matrix as dense square blocks, each with one index. Rows of blocks are stored as SELL with a
 * C of a few. The main diagonal is halved, since mirroring doubles it.
 */
final class BlockRows {
    static final int LARGEST_BLOCK = 6;
    private static final int SAMPLED_ROWS = 2048;
    private static final int MAX_SHORT_OFFSET = 0xFFFF;

    /** The rows and columns of a block. */
    final int size;

    /** The block rows of a chunk. Small blocks need several, to have enough independent sums. */
    final int height;

    /** For each window, and for their end. */
    final int[] firstChunk;

    /** For each chunk, and for their end. */
    final int[] firstSlot;

    /** For each chunk, its block rows. */
    final int[] targets;

    /** For each chunk, its lowest block column. */
    final int[] bases;

    /** For each slot and block row, the block's column counted from the base. */
    final int[] offsets;

    /** For each slot and block row, the block row by row. */
    final ValueSource values;

    /** Of a stored offset. */
    final int offsetBytes;
    /** The number of blocks that the main diagonal passes through. */
    final long onDiagonal;

    private final Triangle triangle;

    /** The block rows of a window. */
    private final int window;

    /** The entries on and below a matrix's diagonal, less those that are stored elsewhere.
     *
     * @param leftOut the distances of whole diagonals
     * @param inSlots for each entry, whether a slot has it; empty if there are none
     */
    record Triangle(CrsMatrix matrix, BitSet leftOut, boolean[] inSlots) {
        /** Takes the distances of the diagonals that are left out. */
        Triangle(CrsMatrix matrix, int... distances) {
            this(matrix, new BitSet(), new boolean[0]);
            Arrays.stream(distances).forEach(leftOut::set);
        }

        boolean lacks(int row, int entry) {
            return (inSlots.length > 0 && inSlots[entry]) || leftOut.get(row - matrix.columns()[entry]);
        }

        /** Puts the ascending columns of the blocks in one block row into a buffer from {@code first} on, and returns their number. */
        int blockColumns(int blockRow, int size, int[] buffer, int first) {
            int[] columns = matrix.columns();
            int count = first;
            for (int row = blockRow * size; row < Math.min(matrix.rows(), (blockRow + 1) * size); row++) {
                int known = count;
                int place = first;
                int blockEnd = 0;
                for (int entry = matrix.rowStart()[row], end = matrix.rowStart()[row + 1];
                        entry < end && columns[entry] <= row;
                        entry++) {
                    int column = columns[entry];
                    if (column < blockEnd || lacks(row, entry)) {
                        continue;
                    }
                    while (place < known && (buffer[place] + 1) * size <= column) {
                        place++;
                    }
                    if (place < known && buffer[place] * size <= column) {
                        blockEnd = (buffer[place] + 1) * size;
                    } else {
                        buffer[count] = size == 1 ? column : column / size;
                        blockEnd = (buffer[count++] + 1) * size;
                    }
                }
                if (known > first && count > known) {
                    Arrays.sort(buffer, first, count);
                }
            }
            return count - first;
        }

        /** The entries in some block rows, which are at least as many as their blocks. */
        int entriesIn(int fromBlockRow, int toBlockRow, int size) {
            return matrix.rowStart()[Math.min(matrix.rows(), toBlockRow * size)]
                    - matrix.rowStart()[fromBlockRow * size];
        }

        /** The blocks of a size for each row, from a sample. */
        double blocksPerRow(int size) {
            int blockRows = Math.ceilDiv(matrix.rows(), size);
            int[] sample = Sampling.spreadOver(blockRows, SAMPLED_ROWS);
            double blocks = Arrays.stream(sample)
                    .parallel()
                    .map(row -> blockColumns(row, size, new int[entriesIn(row, row + 1, size)], 0))
                    .average()
                    .orElse(0);
            return blocks / size;
        }
    }

    /**
     * The pattern of one window.
     *
     * @param starts where the block columns of each of its block rows begin, and then their number
     * @param order the block rows that have blocks, counted from the window's first. The last is repeated to fill its chunk.
     */
    private record Window(int firstBlockRow, int[] starts, int[] columns, int[] order) {
        int lengthAt(int place) {
            return starts[order[place] + 1] - starts[order[place]];
        }
    }

    /** Sorts within windows of {@code window} block rows. */
    BlockRows(Triangle triangle, int size, int window) {
        this.triangle = triangle;
        this.size = size;
        this.window = window;
        height = size == 1 ? 4 : size == 2 ? 2 : 1;
        List<Window> windows = findWindows();
        firstChunk = Indices.starts(windows.stream().mapToInt(each -> each.order().length / height));
        int chunks = firstChunk[windows.size()];
        int[] lengths = new int[chunks];
        IntStream.range(0, windows.size()).parallel().forEach(number -> {
            for (int chunk = firstChunk[number]; chunk < firstChunk[number + 1]; chunk++) {
                lengths[chunk] = windows.get(number).lengthAt((chunk - firstChunk[number]) * height);
            }
        });
        Heap.requireEntries(Arrays.stream(lengths).asLongStream().sum() * height * size * size, "sell-symmetric");
        firstSlot = Indices.starts(Arrays.stream(lengths));
        targets = new int[chunks * height];
        bases = new int[chunks];
        offsets = new int[firstSlot[chunks] * height];
        values = new ValueSource(offsets.length * size * size, this::writeValues);
        onDiagonal = IntStream.range(0, windows.size())
                .parallel()
                .mapToLong(number -> fill(windows.get(number), firstChunk[number]))
                .sum();
        offsetBytes =
                IntStream.range(0, chunks).parallel().allMatch(this::hasShortOffsets) ? Character.BYTES : Integer.BYTES;
    }

    /** A chunk's last slot has its greatest offsets. */
    private boolean hasShortOffsets(int chunk) {
        int greatest = 0;
        for (int block = (firstSlot[chunk + 1] - 1) * height; block < firstSlot[chunk + 1] * height; block++) {
            greatest = Math.max(greatest, offsets[block]);
        }
        return greatest <= MAX_SHORT_OFFSET;
    }

    private List<Window> findWindows() {
        int blockRows = Math.ceilDiv(triangle.matrix().rows(), size);
        Window[] windows = new Window[Math.ceilDiv(blockRows, window)];
        Parallel.forRanges(windows.length, (from, to) -> {
            KeySorter sorter = new KeySorter();
            int[] buffer = {};
            for (int number = from; number < to; number++) {
                int first = number * window;
                int count = Math.min(window, blockRows - first);
                int most = triangle.entriesIn(first, first + count, size);
                buffer = most <= buffer.length ? buffer : new int[most];
                int[] starts = new int[count + 1];
                for (int row = 0; row < count; row++) {
                    starts[row + 1] = starts[row] + triangle.blockColumns(first + row, size, buffer, starts[row]);
                }
                windows[number] =
                        new Window(first, starts, Arrays.copyOf(buffer, starts[count]), inStoredOrder(starts, sorter));
            }
        });
        return List.of(windows);
    }

    /** A chunk of one block row has no padding to save, and neighbouring rows use the same lines of x and y. */
    boolean isSorted() {
        return height > 1;
    }

    private int[] inStoredOrder(int[] starts, KeySorter sorter) {
        int count = starts.length - 1;
        // Rows without blocks come last in either order.
        sorter.sort(count, row -> Math.max(starts[row] - starts[row + 1], isSorted() ? Integer.MIN_VALUE : -1));
        int used = Indices.firstWhere(count, rank -> sorter.keyAt(rank) == 0);
        int[] rows = new int[Math.ceilDiv(used, height) * height];
        for (int place = 0; place < rows.length; place++) {
            rows[place] = sorter.positionAt(Math.min(place, used - 1));
        }
        return rows;
    }

    /** Writes the indices of a window's chunks, and returns how many of their blocks lie on the main diagonal. Padding repeats a row's last column. */
    private long fill(Window window, int firstOwnChunk) {
        int[] order = window.order();
        int[] columns = window.columns();
        long diagonalBlocks = 0;
        for (int place = 0, chunk = firstOwnChunk; place < order.length; place += height, chunk++) {
            int first = firstSlot[chunk] * height;
            int end = firstSlot[chunk + 1] * height;
            int base = Integer.MAX_VALUE;
            for (int lane = 0; lane < height; lane++) {
                base = Math.min(base, columns[window.starts()[order[place + lane]]]);
            }
            bases[chunk] = base;
            for (int lane = 0; lane < height; lane++) {
                int row = order[place + lane];
                int blockRow = window.firstBlockRow() + row;
                int last = window.starts()[row + 1] - 1;
                targets[chunk * height + lane] = blockRow;
                for (int block = first + lane, at = window.starts()[row]; block < end; block += height, at++) {
                    int column = columns[Math.min(at, last)];
                    offsets[block] = column - base;
                    diagonalBlocks += column == blockRow ? 1 : 0;
                }
            }
        }
        return diagonalBlocks;
    }

    private int firstWindowFrom(int value) {
        return Indices.firstWhere(firstChunk.length - 1, number -> valuesBefore(number) >= value);
    }

    /** Writes window by window, and reads the rows of each in their own order, since the processor prefetches that. */
    private void writeValues(int from, int to, ValueSource.Sink sink) {
        double[] buffer = {};
        int[] placeOfRow = new int[window];
        for (int number = firstWindowFrom(from), end = firstWindowFrom(to); number < end; number++) {
            int shift = (int) valuesBefore(number);
            int count = (int) valuesBefore(number + 1) - shift;
            buffer = count <= buffer.length ? buffer : new double[count];
            Arrays.fill(buffer, 0, count, PaddingGuard.PADDING);
            Arrays.fill(placeOfRow, -1);
            // A row that is repeated to fill its chunk has its values at its first place.
            for (int place = firstChunk[number + 1] * height - 1; place >= firstChunk[number] * height; place--) {
                placeOfRow[targets[place] - number * window] = place;
            }
            for (int place : placeOfRow) {
                if (place >= 0) {
                    copyValues(place, buffer, shift);
                }
            }
            sink.put(shift, buffer, 0, count);
        }
    }

    /** Copies the block row at a place of {@link #targets}. The buffer begins at the value with the index {@code shift}. */
    private void copyValues(int place, double[] buffer, int shift) {
        int blockRow = targets[place];
        int firstBlock = firstSlot[place / height] * height + place % height;
        int base = bases[place / height];
        CrsMatrix matrix = triangle.matrix();
        int[] columns = matrix.columns();
        double[] source = matrix.values();
        for (int line = 0, row = blockRow * size; line < size && row < matrix.rows(); line++, row++) {
            int block = firstBlock - height;
            int blockEnd = 0;
            for (int entry = matrix.rowStart()[row], end = matrix.rowStart()[row + 1];
                    entry < end && columns[entry] <= row;
                    entry++) {
                int column = columns[entry];
                if (!triangle.lacks(row, entry)) {
                    while (blockEnd <= column) {
                        block += height;
                        blockEnd = (base + offsets[block] + 1) * size;
                    }
                    buffer[(block * size + line + 1) * size + column - blockEnd - shift] =
                            PaddingGuard.asEntry(column == row ? source[entry] / 2 : source[entry]);
                }
            }
        }
    }

    int chunks() {
        return bases.length;
    }

    /** Takes a block with its row and column, both counted in blocks. */
    @FunctionalInterface
    interface Visitor {
        void visit(int block, int blockRow, int blockColumn);
    }

    void forEachBlock(int fromWindow, int toWindow, Visitor visitor) {
        for (int chunk = firstChunk[fromWindow]; chunk < firstChunk[toWindow]; chunk++) {
            for (int block = firstSlot[chunk] * height; block < firstSlot[chunk + 1] * height; block++) {
                // The height is a power of two, and a division would take most of this loop's time.
                visitor.visit(block, targets[chunk * height + (block & (height - 1))], bases[chunk] + offsets[block]);
            }
        }
    }

    void visitEntries(PlacedValues.Visitor visitor) {
        double[] all = values.toArray();
        forEachBlock(0, firstChunk.length - 1, (block, blockRow, blockColumn) -> {
            for (int line = 0, index = block * size * size; line < size; line++) {
                for (int along = 0; along < size; along++, index++) {
                    if (!PaddingGuard.isPadding(all[index])) {
                        visitor.visit(index, blockRow * size + line, blockColumn * size + along);
                    }
                }
            }
        });
    }

    int blocksBefore(int window) {
        return firstSlot[firstChunk[window]] * height;
    }

    /** Whether a window has a block to the left of a block column. */
    boolean reachesBefore(int window, int blockColumn) {
        return Arrays.stream(bases, firstChunk[window], firstChunk[window + 1]).anyMatch(base -> base < blockColumn);
    }

    /** The number of values before a window. */
    long valuesBefore(int window) {
        return (long) blocksBefore(window) * size * size;
    }

    long bytes(int valueBytes) {
        return (long) values.length() * valueBytes
                + (long) offsets.length * offsetBytes
                + (long) Integer.BYTES * (targets.length + 2L * chunks());
    }
}
