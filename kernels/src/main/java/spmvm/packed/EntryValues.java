package spmvm.packed;

import java.util.concurrent.atomic.AtomicBoolean;
import spmvm.cpu.product.PaddingGuard;
import spmvm.matrix.CrsMatrix;
import spmvm.support.Parallel;

/**
 * The values to be packed, by the number of their entry in CRS. Packing moves only these numbers about.
 *
 * @param mask the bits of a number that select its value: none if all entries have the same, so that no memory is read
 */
record EntryValues(double[] values, int mask) {
    /** The number that stands for padding. */
    static final int NO_ENTRY = -1;

    static EntryValues of(CrsMatrix matrix) {
        double[] values = matrix.values();
        AtomicBoolean areEqual = new AtomicBoolean(values.length > 0);
        Parallel.forRanges(values.length, (from, to) -> {
            for (int entry = areEqual.get() ? from : to; entry < to; entry++) {
                if (values[entry] != values[0]) {
                    areEqual.set(false);
                    return;
                }
            }
        });
        return areEqual.get() ? uniform(values[0]) : new EntryValues(values, -1);
    }

    static EntryValues uniform(double value) {
        return new EntryValues(new double[] {value}, 0);
    }

    boolean areUniform() {
        return mask == 0;
    }

    double at(int entry) {
        return PaddingGuard.asEntry(values[entry & mask]);
    }

    double orPadding(int entry) {
        return entry == NO_ENTRY ? PaddingGuard.PADDING : at(entry);
    }
}
