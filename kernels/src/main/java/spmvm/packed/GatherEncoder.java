package spmvm.packed;

import java.util.BitSet;

/** Stores the first entries of each lane as SELL does, with the narrowest offsets that reach their columns. */
final class GatherEncoder {

    private static final int LONG_ROW_COST = 3 * Encoding.CHUNK_COST;
    private static final long LONG_ENTRY_COST = 15;

    private static final Encoding.Columns[] NARROW = {Encoding.Columns.BYTE_OFFSETS, Encoding.Columns.SHORT_OFFSETS};

    private final Slots slots = new Slots();
    private final BitSet inWindows = new BitSet();

    /** The number of slots at which padding the short lanes costs less than ending the long ones apart. */
    static int bestWidth(int[] lengths, Encoding gathered) {
        int longest = 0;
        int shortest = Integer.MAX_VALUE;
        for (int lane = 0; lane < gathered.height(); lane++) {
            longest = Math.max(longest, lengths[lane]);
            shortest = Math.min(shortest, lengths[lane]);
        }
        if (gathered.alongRow()
                || (longest <= gathered.target().mostSlots()
                        && gathered.cost(longest) - gathered.cost(shortest) <= LONG_ROW_COST)) {
            return longest;
        }
        int best = 0;
        long bestCost = cost(lengths, 0, gathered);
        long tried = 0;
        for (int lane = 0; lane < gathered.height(); lane++) {
            boolean isNew = lengths[lane] >= Long.SIZE
                    ? lane == 0 || lengths[lane] != lengths[lane - 1]
                    : (tried & (1L << lengths[lane])) == 0;

            if (isNew && lengths[lane] <= gathered.target().mostSlots()) {
                tried |= lengths[lane] < Long.SIZE ? 1L << lengths[lane] : 0;
                long cost = cost(lengths, lengths[lane], gathered);
                best = cost < bestCost ? lengths[lane] : best;
                bestCost = Math.min(cost, bestCost);
            }
        }
        return best;
    }

    static long cost(int[] lengths, int width, Encoding gathered) {
        long cost = gathered.cost(width);

        for (int lane = 0; lane < gathered.height(); lane++) {
            cost += lengths[lane] > width ? LONG_ROW_COST + LONG_ENTRY_COST * (lengths[lane] - width) : 0;
        }
        return cost;
    }

    /** Leaves in the chunk what lies beyond the best width. */
    void encode(ChunkEntries chunk, Encoding gathered, SegmentBuilder out) {
        slots.takeFrom(chunk, bestWidth(chunk.length, gathered), gathered);
        inWindows.clear();
        WindowEncoder.encode(slots, gathered, inWindows, out);
        out.addChunk(cheapest(gathered, out), slots, slot -> !inWindows.get(slot));
    }

    private Encoding cheapest(Encoding gathered, SegmentBuilder out) {
        int span = 0;
        for (int slot = inWindows.nextClearBit(0); slot < slots.count; slot = inWindows.nextClearBit(slot + 1)) {
            span = Math.max(span, slots.span(slot, 0, gathered.vectors()));
        }
        for (Encoding.Columns narrow : NARROW) {
            if (span < 1 << (Byte.SIZE * narrow.bytesPerLane)
                    && gathered.target().reads(narrow)
                    && out.allows(gathered.with(narrow))) {
                return gathered.with(narrow);
            }
        }
        return gathered.with(Encoding.Columns.INDICES);
    }
}
