package spmvm.cpu.symmetric;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import spmvm.cpu.product.PaddingGuard;
import spmvm.cpu.product.PlacedValues;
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
    final double[] values;

    /** Of a stored offset. */
    final int offsetBytes;

    private final Triangle triangle;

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

        /** Puts the ascending columns of the blocks in one block row into a buffer, and returns their number. */
        int blockColumns(int blockRow, int size, int[] buffer) {
            int[] columns = matrix.columns();
            int count = 0;
            for (int row = blockRow * size; row < Math.min(matrix.rows(), (blockRow + 1) * size); row++) {
                int known = count;
                int place = 0;
                int blockEnd = 0;
                for (int entry = matrix.rowStart()[row], end = matrix.rowStart()[row + 1];
                        entry < end && columns[entry] <= row;
                        entry++) {
                    if (columns[entry] < blockEnd || lacks(row, entry)) {
                        continue;
                    }
                    int block = size == 1 ? columns[entry] : columns[entry] / size;
                    blockEnd = (block + 1) * size;
                    while (place < known && buffer[place] < block) {
                        place++;
                    }
                    if (place == known || buffer[place] != block) {
                        buffer[count++] = block;
                    }
                }
                if (known > 0 && count > known) {
                    Arrays.sort(buffer, 0, count);
                }
            }
            return count;
        }

        /** The buffer if it can hold a block row's entries, or else a larger one. */
        int[] bufferFor(int blockRow, int size, int[] buffer) {
            int entries = matrix.rowStart()[Math.min(matrix.rows(), (blockRow + 1) * size)]
                    - matrix.rowStart()[blockRow * size];
            return entries <= buffer.length ? buffer : new int[entries];
        }

        /** The blocks of a size for each row, from a sample. */
        double blocksPerRow(int size) {
            int blockRows = Math.ceilDiv(matrix.rows(), size);
            int[] sample = Sampling.spreadOver(blockRows, SAMPLED_ROWS);
            double blocks = Arrays.stream(sample)
                    .map(row -> blockColumns(row, size, bufferFor(row, size, new int[0])))
                    .average()
                    .orElse(0);
            return blocks / size;
        }
    }

    /** Sorts within windows of {@code window} block rows. */
    BlockRows(Triangle triangle, int size, int window) {
        this.triangle = triangle;
        this.size = size;
        height = size == 1 ? 4 : size == 2 ? 2 : 1;
        int blockRows = Math.ceilDiv(triangle.matrix().rows(), size);
        int[] lengths = lengths(blockRows);
        List<int[]> windows = IntStream.range(0, Math.ceilDiv(blockRows, window))
                .parallel()
                .mapToObj(number ->
                        inStoredOrder(lengths, number * window, (int) Math.min(blockRows, (number + 1L) * window)))
                .toList();
        firstChunk = Indices.starts(windows.stream().mapToInt(rows -> rows.length / height));
        targets = windows.stream().flatMapToInt(Arrays::stream).toArray();
        int chunks = targets.length / height;
        long slots = IntStream.range(0, chunks)
                .mapToLong(chunk -> lengths[targets[chunk * height]])
                .sum();
        Heap.requireEntries(slots * height * size * size, "sell-symmetric");
        firstSlot = Indices.starts(IntStream.range(0, chunks).map(chunk -> lengths[targets[chunk * height]]));
        bases = new int[chunks];
        offsets = new int[(int) slots * height];
        values = new double[offsets.length * size * size];
        Parallel.forRanges(chunks, this::fillChunks);
        offsetBytes =
                IntStream.range(0, targets.length).parallel().allMatch(place -> lastOffset(place) <= MAX_SHORT_OFFSET)
                        ? Character.BYTES
                        : Integer.BYTES;
    }

    /** The greatest offset of the block row at a place of {@link #targets}. */
    private int lastOffset(int place) {
        return offsets[(firstSlot[place / height + 1] - 1) * height + place % height];
    }

    private int[] lengths(int blockRows) {
        int[] lengths = new int[blockRows];
        Parallel.forRanges(blockRows, (from, to) -> {
            int[] buffer = {};
            for (int row = from; row < to; row++) {
                buffer = triangle.bufferFor(row, size, buffer);
                lengths[row] = triangle.blockColumns(row, size, buffer);
            }
        });
        return lengths;
    }

    /** A chunk of one block row has no padding to save, and neighbouring rows use the same lines of x and y. */
    boolean isSorted() {
        return height > 1;
    }

    /** The block rows that have blocks. The last is repeated to fill its chunk, and its repeats hold only padding. */
    private int[] inStoredOrder(int[] lengths, int from, int to) {
        int[] used = IntStream.range(from, to).filter(row -> lengths[row] > 0).toArray();
        if (!isSorted()) {
            return used;
        }
        KeySorter sorter = new KeySorter();
        sorter.sort(used.length, i -> -lengths[used[i]]);
        int[] rows = new int[Math.ceilDiv(used.length, height) * height];
        Arrays.setAll(rows, i -> used[sorter.positionAt(Math.min(i, used.length - 1))]);
        return rows;
    }

    private void fillChunks(int from, int to) {
        int[] buffer = {};
        for (int chunk = from; chunk < to; chunk++) {
            int first = firstSlot[chunk] * height;
            int end = firstSlot[chunk + 1] * height;
            Arrays.fill(values, first * size * size, end * size * size, PaddingGuard.PADDING);
            for (int lane = 0; lane < height; lane++) {
                int blockRow = targets[chunk * height + lane];
                buffer = triangle.bufferFor(blockRow, size, buffer);
                int count = triangle.blockColumns(blockRow, size, buffer);
                for (int block = first + lane, i = 0; block < end; block += height, i++) {
                    offsets[block] = buffer[Math.min(i, count - 1)];
                }
                if (lane == 0 || blockRow != targets[chunk * height + lane - 1]) {
                    fillValues(blockRow, first + lane);
                }
            }
            int base = Integer.MAX_VALUE;
            for (int lane = 0; lane < height; lane++) {
                base = Math.min(base, offsets[first + lane]);
            }
            bases[chunk] = base;
            for (int block = first; block < end; block++) {
                offsets[block] -= base;
            }
        }
    }

    private void fillValues(int blockRow, int firstBlock) {
        CrsMatrix matrix = triangle.matrix();
        int[] columns = matrix.columns();
        for (int line = 0, row = blockRow * size; line < size && row < matrix.rows(); line++, row++) {
            int block = firstBlock;
            for (int entry = matrix.rowStart()[row], end = matrix.rowStart()[row + 1];
                    entry < end && columns[entry] <= row;
                    entry++) {
                int column = columns[entry];
                if (!triangle.lacks(row, entry)) {
                    while ((offsets[block] + 1) * size <= column) {
                        block += height;
                    }
                    double value = matrix.values()[entry];
                    values[(block * size + line) * size + column - offsets[block] * size] =
                            PaddingGuard.asEntry(column == row ? value / 2 : value);
                }
            }
        }
    }

    /** The blocks that the main diagonal passes through. */
    long onDiagonal() {
        return IntStream.range(0, chunks())
                .parallel()
                .mapToLong(chunk -> {
                    int count = 0;
                    for (int slot = firstSlot[chunk]; slot < firstSlot[chunk + 1]; slot++) {
                        for (int lane = 0; lane < height; lane++) {
                            count += bases[chunk] + offsets[slot * height + lane] == targets[chunk * height + lane]
                                    ? 1
                                    : 0;
                        }
                    }
                    return count;
                })
                .sum();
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
                visitor.visit(block, targets[chunk * height + block % height], bases[chunk] + offsets[block]);
            }
        }
    }

    void visitEntries(PlacedValues.Visitor visitor) {
        forEachBlock(0, firstChunk.length - 1, (block, blockRow, blockColumn) -> {
            for (int line = 0, index = block * size * size; line < size; line++) {
                for (int along = 0; along < size; along++, index++) {
                    if (!PaddingGuard.isPadding(values[index])) {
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
        return (long) values.length * valueBytes
                + (long) offsets.length * offsetBytes
                + (long) Integer.BYTES * (targets.length + 2L * chunks());
    }
}
