package spmvm.cpu.symmetric;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import spmvm.cpu.product.PaddingGuard;
import spmvm.cpu.product.PlacedValues;
import spmvm.cpu.product.Placement;
import spmvm.cpu.product.ValueSource;
import spmvm.matrix.CrsMatrix;
import spmvm.support.Heap;
import spmvm.support.Indices;
import spmvm.support.Parallel;
import spmvm.support.Sampling;

/**
 * Pieces of diagonals. A slot is a strip of consecutive rows against as many consecutive columns, with one index, so its
 * mirror image is one vector too. Entries that would leave a slot too empty stay with the {@link BlockRows}.
 */
final class DiagonalSlots {
    static final List<Integer> HEIGHTS = List.of(8, 4);
    private static final int SAMPLED_STRIPS = 512;
    private static final int NO_ENTRY = -1;

    /** The rows of a strip. */
    final int height;

    /** For each strip, and for their end. */
    final int[] firstSlot;

    /** For each slot, the column of its first row. */
    final int[] columns;

    /** For each slot and row. */
    final ValueSource values;

    /** For each entry of the matrix, whether it is in a slot. It is empty if there are no slots. */
    final boolean[] taken;

    /**
     * Which slots are kept.
     *
     * @param fewestEntries of a slot; with more than its height, none is kept
     * @param leftOut the distances of the diagonals that are stored whole
     */
    record Rule(int height, int fewestEntries, BitSet leftOut) {
        static final Rule NONE = new Rule(HEIGHTS.getFirst(), Integer.MAX_VALUE, new BitSet());

        /** From a sample. */
        Share shareOf(CrsMatrix matrix) {
            int[] sample = Sampling.spreadOver(Math.ceilDiv(matrix.rows(), height), SAMPLED_STRIPS);
            Finder finder = new Finder(matrix, this);
            Arrays.stream(sample).forEach(finder::addStrip);
            long entries = Arrays.stream(finder.entries, 0, finder.slots * height)
                    .filter(entry -> entry != NO_ENTRY)
                    .count();
            double rows = Math.max(1, sample.length * height);
            return new Share(finder.slots / rows, entries / rows);
        }
    }

    /** The slots for each row, and the entries that they hold. */
    record Share(double slots, double entries) {}

    /** Takes the rows that the windows have together, which may be more than the matrix has. */
    DiagonalSlots(CrsMatrix matrix, Rule rule, int paddedRows) {
        height = rule.height();
        int strips = paddedRows / height;
        int[] counts = new int[strips];
        Map<Integer, Finder> finders = new ConcurrentHashMap<>();
        Parallel.forRanges(rule.equals(Rule.NONE) ? 0 : strips, (from, to) -> {
            Finder finder = new Finder(matrix, rule);
            for (int strip = from; strip < to; strip++) {
                counts[strip] = finder.addStrip(strip);
            }
            finders.put(from, finder);
        });
        Heap.requireEntries(Arrays.stream(counts).asLongStream().sum() * height, "sell-symmetric");
        firstSlot = Indices.starts(Arrays.stream(counts));
        columns = new int[firstSlot[strips]];
        int[] entries = new int[columns.length * height];
        taken = new boolean[columns.length == 0 ? 0 : matrix.nnz()];
        finders.entrySet().parallelStream()
                .forEach(found -> keep(firstSlot[found.getKey()], found.getValue(), entries));
        values = new ValueSource(entries.length, (from, to, sink) -> write(matrix.values(), entries, from, to, sink));
    }

    private void keep(int first, Finder finder, int[] entries) {
        System.arraycopy(finder.columns, 0, columns, first, finder.slots);
        System.arraycopy(finder.entries, 0, entries, first * height, finder.slots * height);
        for (int place = 0; place < finder.slots * height; place++) {
            if (finder.entries[place] != NO_ENTRY) {
                taken[finder.entries[place]] = true;
            }
        }
    }

    private static void write(double[] source, int[] entries, int from, int to, ValueSource.Sink sink) {
        double[] buffer = new double[Math.min(Placement.VALUES_PER_COPY, to - from)];
        for (int first = from, count; first < to; first += count) {
            count = Math.min(buffer.length, to - first);
            for (int i = 0; i < count; i++) {
                int entry = entries[first + i];
                buffer[i] = entry == NO_ENTRY ? PaddingGuard.PADDING : PaddingGuard.asEntry(source[entry]);
            }
            sink.put(first, buffer, 0, count);
        }
    }

    /** The number of slots in the rows before one that begins a strip. */
    int slotsBefore(int row) {
        return columns.length == 0 ? 0 : firstSlot[row / height];
    }

    void visitEntries(PlacedValues.Visitor visitor) {
        double[] all = values.toArray();
        for (int strip = 0; strip + 1 < firstSlot.length; strip++) {
            for (int place = firstSlot[strip] * height; place < firstSlot[strip + 1] * height; place++) {
                if (!PaddingGuard.isPadding(all[place])) {
                    visitor.visit(place, strip * height + place % height, columns[place / height] + place % height);
                }
            }
        }
    }

    long bytes(int valueBytes) {
        return columns.length == 0
                ? 0
                : (long) values.length() * valueBytes + (long) Integer.BYTES * (columns.length + firstSlot.length);
    }

    /** Collects the slots of strip after strip. Each thread needs its own. */
    private static final class Finder {
        private static final int DONE = Integer.MAX_VALUE;

        private final CrsMatrix matrix;
        private final Rule rule;
        private final int height;

        /** For each row of the strip, its next entry, and the column at which a slot through that entry begins. */
        private final int[] next;

        private final int[] heads;
        private int[] columns = new int[64];
        private int[] entries;
        private int slots;

        Finder(CrsMatrix matrix, Rule rule) {
            this.matrix = matrix;
            this.rule = rule;
            height = rule.height();
            next = new int[height];
            heads = new int[height];
            entries = new int[columns.length * height];
        }

        private int head(int row, int lane) {
            boolean hasMore = next[lane] < matrix.rowStart()[row + 1] && matrix.columns()[next[lane]] < row;
            return hasMore ? matrix.columns()[next[lane]] - lane : DONE;
        }

        /** Merges the strip's rows by their distance from the main diagonal, and returns how many slots it keeps. */
        int addStrip(int strip) {
            int firstRow = strip * height;
            int first = slots;
            int column = DONE;
            for (int lane = 0; lane < height; lane++) {
                next[lane] = matrix.rowStart()[Math.min(matrix.rows(), firstRow + lane)];
                heads[lane] = firstRow + lane < matrix.rows() ? head(firstRow + lane, lane) : DONE;
                column = Math.min(column, heads[lane]);
            }
            while (column != DONE) {
                makeRoom(slots + 1);
                int filled = 0;
                int following = DONE;
                for (int lane = 0; lane < height; lane++) {
                    entries[slots * height + lane] = NO_ENTRY;
                    if (heads[lane] == column) {
                        entries[slots * height + lane] = next[lane]++;
                        heads[lane] = head(firstRow + lane, lane);
                        filled++;
                    }
                    following = Math.min(following, heads[lane]);
                }
                if (filled >= rule.fewestEntries()
                        && column >= 0
                        && !rule.leftOut().get(firstRow - column)) {
                    columns[slots++] = column;
                }
                column = following;
            }
            separate(first);
            return slots - first;
        }

        private void makeRoom(int count) {
            if (count > columns.length) {
                columns = Arrays.copyOf(columns, 2 * count);
                entries = Arrays.copyOf(entries, columns.length * height);
            }
        }

        /**
         * A load waits if it overlaps a recent store in part. So the slots from {@code first} on are put into rounds, in
         * each of which they do not overlap.
         */
        private void separate(int first) {
            int count = slots - first;
            makeRoom(slots + count);
            System.arraycopy(columns, first, columns, slots, count);
            System.arraycopy(entries, first * height, entries, slots * height, count * height);
            for (int placed = first; placed < slots; ) {
                int free = 0;
                for (int slot = slots; slot < slots + count; slot++) {
                    if (columns[slot] >= free) {
                        free = columns[slot] + height;
                        System.arraycopy(entries, slot * height, entries, placed * height, height);
                        columns[placed++] = columns[slot];
                        columns[slot] = -1;
                    }
                }
            }
        }
    }
}
