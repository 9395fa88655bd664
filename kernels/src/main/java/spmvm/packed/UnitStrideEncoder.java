package spmvm.packed;

import java.util.Arrays;

/** Takes the diagonals out of a chunk, where that is cheaper than gathering them, and fills their gaps with zeros. */
final class UnitStrideEncoder {
    private static final int PROBED_LANES = 4;

    /** Diagonals that hold less than one in this many entries do not pay for a second pass over y. */
    private static final int RARE = 12;

    private final Slots slots = new Slots();

    private final int[] left = new int[ChunkEntries.MAX_HEIGHT];
    /** Each candidate diagonal's column in lane 0, and a bit for each lane that has an entry on it. */
    private int[] bases = new int[0];

    private int[] members = new int[0];
    private int candidates;

    /** For each candidate and lane that is a member, the place of that entry in the chunk. */
    private int[] places = new int[0];

    void encode(ChunkEntries chunk, Encoding gathered, SegmentBuilder out) {
        Encoding encoding = gathered.with(Encoding.Columns.UNIT_STRIDE);
        if (gathered.shared() || !chunk.ascends || !out.allows(encoding)) {
            return;
        }
        if (!findCandidates(chunk, gathered.target().mostSlots())) {
            return;
        }
        int bestFill = chunk.height + 1;
        long bestCost = cost(chunk, bestFill, encoding, gathered);
        for (int fill : new int[] {chunk.height * 3 / 4, 1}) {
            long cost = cost(chunk, fill, encoding, gathered);
            if (cost < bestCost) {
                bestCost = cost;
                bestFill = fill;
            }
        }
        if (bestFill <= chunk.height) {
            take(chunk, bestFill, encoding);
            out.addChunk(encoding, slots, _ -> true);
        }
    }

    /** A diagonal that is worth having passes through the longest lane. Returns false if a few other lanes show that there is none. */
    private boolean findCandidates(ChunkEntries chunk, int most) {
        int longest = 0;
        for (int lane = 1; lane < chunk.height; lane++) {
            longest = chunk.length[lane] > chunk.length[longest] ? lane : longest;
        }
        if (bases.length == 0) {
            bases = new int[most];
            members = new int[most];
            places = new int[most * ChunkEntries.MAX_HEIGHT];
        }
        candidates = 0;
        for (int i = 0; i < Math.min(chunk.length[longest], most); i++) {
            int base = chunk.columns[chunk.start[longest] + i] - longest;
            if (base >= 0) {
                bases[candidates] = base;
                places[candidates * chunk.height + longest] = chunk.start[longest] + i;
                members[candidates++] = 1 << longest;
            }
        }
        int step = Math.max(1, chunk.height / PROBED_LANES);
        int found = 0;
        for (int lane = 0; lane < chunk.height; lane += step) {
            found += lane == longest ? 0 : markMembers(chunk, lane);
        }
        if (found * RARE < candidates * PROBED_LANES) {
            return false;
        }
        for (int lane = 0; lane < chunk.height; lane++) {
            if (lane % step != 0 && lane != longest) {
                markMembers(chunk, lane);
            }
        }
        return true;
    }

    /** Returns on how many of the candidates a lane has an entry. */
    private int markMembers(ChunkEntries chunk, int lane) {
        int found = 0;
        for (int at = chunk.start[lane], end = at + chunk.length[lane], candidate = 0;
                at < end && candidate < candidates; ) {
            int gap = chunk.columns[at] - lane - bases[candidate];
            if (gap == 0) {
                places[candidate * chunk.height + lane] = at;
                members[candidate++] |= 1 << lane;
                found++;
                at++;
            } else if (gap < 0) {
                at++;
            } else {
                candidate++;
            }
        }
        return found;
    }

    /** What the chunk costs if the diagonals with at least {@code fill} entries are taken out. */
    private long cost(ChunkEntries chunk, int fill, Encoding encoding, Encoding gathered) {
        int allLanes = (int) ((1L << chunk.height) - 1);
        int taken = 0;
        System.arraycopy(chunk.length, 0, left, 0, chunk.height);
        for (int candidate = 0; candidate < candidates; candidate++) {
            if (Integer.bitCount(members[candidate]) >= fill) {
                taken++;
                for (int gaps = ~members[candidate] & allLanes; gaps != 0; gaps &= gaps - 1) {
                    left[Integer.numberOfTrailingZeros(gaps)]++;
                }
            }
        }
        for (int lane = 0; lane < chunk.height; lane++) {
            left[lane] -= taken;
        }
        return encoding.cost(taken) + GatherEncoder.cost(left, GatherEncoder.bestWidth(left, gathered), gathered);
    }

    private void take(ChunkEntries chunk, int fill, Encoding encoding) {
        slots.reset(candidates, encoding);
        slots.count = 0;
        int entriesLeft = Arrays.stream(chunk.length, 0, chunk.height).sum();
        for (int candidate = 0; candidate < candidates; candidate++) {
            if (Integer.bitCount(members[candidate]) >= fill) {
                entriesLeft -= Integer.bitCount(members[candidate]);
                takeSlot(chunk, candidate);
            }
        }
        for (int lane = 0; lane < chunk.height; lane++) {
            chunk.length[lane] = entriesLeft == 0 ? 0 : closeGaps(chunk, lane);
        }
    }

    private void takeSlot(ChunkEntries chunk, int candidate) {
        int first = slots.count++ * chunk.height;
        slots.columns[first] = bases[candidate];
        for (int lanes = members[candidate]; lanes != 0; lanes &= lanes - 1) {
            int lane = Integer.numberOfTrailingZeros(lanes);
            int place = places[candidate * chunk.height + lane];
            slots.entries[first + lane] = chunk.entries[place];
            chunk.entries[place] = EntryValues.NO_ENTRY;
        }
    }

    /** Returns how many entries the lane keeps. */
    private static int closeGaps(ChunkEntries chunk, int lane) {
        int kept = chunk.start[lane];
        for (int at = kept, end = at + chunk.length[lane]; at < end; at++) {
            int entry = chunk.entries[at];
            chunk.columns[kept] = chunk.columns[at];
            chunk.entries[kept] = entry;
            // A branch here would often be mispredicted.
            kept += ~entry >>> (Integer.SIZE - 1);
        }
        return kept - chunk.start[lane];
    }
}
