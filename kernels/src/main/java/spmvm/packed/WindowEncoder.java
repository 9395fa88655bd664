package spmvm.packed;

import java.util.BitSet;

/** Takes the slots in which each vector's columns lie so close together that two loads and a shuffle replace its gather. */
final class WindowEncoder {
    /** Only 512-bit hardware picks from two vectors in one instruction. */
    private static final int LANES = 8;

    private WindowEncoder() {}

    /** Marks the slots that it took. */
    static void encode(Slots slots, Encoding gathered, BitSet taken, SegmentBuilder out) {
        Encoding encoding = gathered.with(Encoding.Columns.WINDOW);
        if (gathered.lanes() != LANES
                || !gathered.target().reads(Encoding.Columns.WINDOW)
                || gathered.shared()
                || !out.allows(encoding)) {
            return;
        }
        for (int slot = 0; slot < slots.count; slot++) {
            boolean fits = true;
            for (int vector = 0; fits && vector < encoding.vectors(); vector++) {
                fits = slots.span(slot, vector, vector + 1) < 2 * LANES;
            }
            taken.set(slot, fits);
        }
        int count = taken.cardinality();
        if (encoding.cost(count) + gathered.cost(slots.count - count) < gathered.cost(slots.count)) {
            out.addChunk(encoding, slots, taken::get);
        } else {
            taken.clear();
        }
    }
}
