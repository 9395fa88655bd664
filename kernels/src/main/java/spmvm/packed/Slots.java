package spmvm.packed;

import java.util.Arrays;
import spmvm.cpu.product.PaddingGuard;

/** Scratch space for a chunk's slots, one after another, before they are encoded. */
final class Slots {
    static final int NO_COLUMN = -1;

    /** For each slot and lane. Slots of consecutive columns have only their first. */
    int[] columns = new int[0];

    /** For each slot and lane, the number of its entry in CRS. */
    int[] entries = new int[0];

    int count;
    private int height;
    private int vectors;

    /** For each slot and vector, the range of its columns. */
    private int[] lowest = new int[0];

    private int[] highest = new int[0];

    private void reserve(int slotCount, Encoding shape) {
        count = slotCount;
        height = shape.height();
        vectors = shape.vectors();
        if (columns.length < count * height) {
            columns = new int[2 * count * height];
            entries = new int[columns.length];
            lowest = new int[columns.length];
            highest = new int[columns.length];
        }
    }

    /** Begins {@code slotCount} slots that hold only padding. */
    void reset(int slotCount, Encoding shape) {
        reserve(slotCount, shape);
        Arrays.fill(entries, 0, count * height, EntryValues.NO_ENTRY);
    }

    /** Makes {@code slotCount} slots of the first entries of each lane, and takes those out of the chunk. */
    void takeFrom(ChunkEntries chunk, int slotCount, Encoding shape) {
        reserve(slotCount, shape);
        for (int lane = 0; lane < height; lane++) {
            takeLane(chunk, lane);
        }
        findRanges(shape.lanes());
    }

    private void takeLane(ChunkEntries chunk, int lane) {
        int taken = Math.min(count, chunk.length[lane]);
        int place = lane;
        for (int at = chunk.start[lane], end = at + taken; at < end; at++, place += height) {
            columns[place] = chunk.columns[at];
            entries[place] = chunk.entries[at];
        }
        for (; place < count * height; place += height) {
            columns[place] = NO_COLUMN;
            entries[place] = EntryValues.NO_ENTRY;
        }
        chunk.start[lane] += taken;
        chunk.length[lane] -= taken;
    }

    private void findRanges(int lanes) {
        for (int vector = 0, place = 0; vector < count * vectors; vector++) {
            int low = Integer.MAX_VALUE;
            int high = NO_COLUMN;
            for (int end = place + lanes; place < end; place++) {
                // Without its sign, padding is the highest of all columns.
                low = Math.min(low, columns[place] & Integer.MAX_VALUE);
                high = Math.max(high, columns[place]);
            }
            lowest[vector] = low;
            highest[vector] = high;
        }
    }

    /** The lowest column in vectors {@code [from, to)} of a slot; 0 if they hold only padding. */
    int lowestColumn(int slot, int from, int to) {
        int low = Integer.MAX_VALUE;
        for (int vector = from; vector < to; vector++) {
            low = Math.min(low, lowest[slot * vectors + vector]);
        }
        return low == Integer.MAX_VALUE ? 0 : low;
    }

    /** How far apart the columns in vectors {@code [from, to)} of a slot lie. */
    int span(int slot, int from, int to) {
        int high = 0;
        for (int vector = from; vector < to; vector++) {
            high = Math.max(high, highest[slot * vectors + vector]);
        }
        return high - lowestColumn(slot, from, to);
    }

    /** One of the slot's entries. */
    int someEntry(int slot) {
        int at = slot * height;
        while (entries[at] == EntryValues.NO_ENTRY) {
            at++;
        }
        return entries[at];
    }

    /**
     * The bits of the {@link ValueForm}s that can hold a slot, but for {@link ValueForm#PER_LANE}.
     *
     * @param paddingReadsZero whether the slot's one value may stand for its padding too
     */
    int formsOf(int slot, EntryValues values, boolean paddingReadsZero) {
        double first = values.at(someEntry(slot));
        int forms = (Double.isFinite(first) ? ValueForm.PER_SLOT.bit() : 0) | ValueForm.holding(first);
        int end = values.areUniform() ? 0 : (slot + 1) * height;
        for (int at = slot * height; at < end && forms != ValueForm.FULL.bit(); at++) {
            if (entries[at] != EntryValues.NO_ENTRY && values.at(entries[at]) != first) {
                forms &= ValueForm.holding(values.at(entries[at]));
            }
        }
        return paddingReadsZero || !hasPadding(slot) ? forms : forms & ~ValueForm.PER_SLOT.bit();
    }

    private boolean hasPadding(int slot) {
        int signs = 0;
        for (int at = slot * height, end = at + height; at < end; at++) {
            signs |= entries[at];
        }
        return signs < 0;
    }

    /** Finds each lane's one finite value in some of the slots, or returns false if a lane has several. */
    boolean findLaneValues(int[] chosen, int count, EntryValues values, double[] found) {
        Arrays.fill(found, PaddingGuard.PADDING);
        for (int i = 0; i < count; i++) {
            for (int lane = 0, at = chosen[i] * height; lane < height; lane++, at++) {
                if (entries[at] == EntryValues.NO_ENTRY) {
                    continue;
                }
                double value = values.at(entries[at]);
                if (!Double.isFinite(value) || (found[lane] != value && !PaddingGuard.isPadding(found[lane]))) {
                    return false;
                }
                found[lane] = value;
            }
        }
        return true;
    }
}
