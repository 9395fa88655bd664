package spmvm.packed;

import java.util.Arrays;
import spmvm.cpu.product.PaddingGuard;

/** Scratch space for a chunk's slots, one after another, before they are encoded. */
final class Slots {
    static final int NO_COLUMN = -1;

    int[] columns = new int[0];
    double[] values = new double[0];
    int count;
    private int height;

    /** Begins {@code slotCount} slots that hold only padding. */
    void reset(int slotCount, int slotHeight) {
        count = slotCount;
        height = slotHeight;
        if (columns.length < count * height) {
            columns = new int[2 * count * height];
            values = new double[columns.length];
        }
        Arrays.fill(columns, 0, count * height, NO_COLUMN);
        Arrays.fill(values, 0, count * height, PaddingGuard.PADDING);
    }

    void set(int slot, int lane, int column, double value) {
        columns[slot * height + lane] = column;
        values[slot * height + lane] = PaddingGuard.asEntry(value);
    }

    /** The lowest column in a range of positions; 0 if it holds only padding. */
    int lowestColumn(int first, int length) {
        int lowest = Integer.MAX_VALUE;
        for (int i = first; i < first + length; i++) {
            lowest = Math.min(lowest, columns[i] & Integer.MAX_VALUE);
        }
        return lowest == Integer.MAX_VALUE ? 0 : lowest;
    }

    /** How far apart the columns in a range of positions lie. */
    int span(int first, int length) {
        int highest = 0;
        int lowest = Integer.MAX_VALUE;
        for (int i = first; i < first + length; i++) {
            highest = Math.max(highest, columns[i]);
            lowest = Math.min(lowest, columns[i] & Integer.MAX_VALUE);
        }
        return Math.max(0, highest - lowest);
    }

    /** The value of one of the slot's entries. */
    double someValue(int slot) {
        int at = slot * height;
        while (PaddingGuard.isPadding(values[at])) {
            at++;
        }
        return values[at];
    }

    /**
     * The bits of the {@link ValueForm}s that can hold a slot, but for {@link ValueForm#PER_LANE}.
     *
     * @param paddingReadsZero whether the slot's one value may stand for its padding too
     */
    int formsOf(int slot, boolean paddingReadsZero) {
        double first = someValue(slot);
        int forms = (Double.isFinite(first) ? ValueForm.PER_SLOT.bit() : 0) | ValueForm.holding(first);
        for (int at = slot * height; at < (slot + 1) * height && forms != ValueForm.FULL.bit(); at++) {
            if (PaddingGuard.isPadding(values[at])) {
                forms &= paddingReadsZero ? -1 : ~ValueForm.PER_SLOT.bit();
            } else if (values[at] != first) {
                forms &= ValueForm.holding(values[at]);
            }
        }
        return forms;
    }

    /** Finds each lane's one finite value in some of the slots, or returns false if a lane has several. */
    boolean findLaneValues(int[] chosen, int count, double[] found) {
        Arrays.fill(found, PaddingGuard.PADDING);
        for (int i = 0; i < count; i++) {
            for (int lane = 0, at = chosen[i] * height; lane < height; lane++, at++) {
                if (PaddingGuard.isPadding(values[at])) {
                    continue;
                }
                if (!Double.isFinite(values[at])
                        || (found[lane] != values[at] && !PaddingGuard.isPadding(found[lane]))) {
                    return false;
                }
                found[lane] = values[at];
            }
        }
        return true;
    }
}
