package spmvm.packed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import spmvm.matrix.Precision;

/** Collects the parts and units of one segment at a time, for the encoders of one thread. */
final class SegmentBuilder {
    private static final int UNIT_COST = 12_000;

    private final Map<Encoding, PartBuilder> parts = new LinkedHashMap<>();
    private final Repertoire repertoire;
    private final EntryValues values;
    private final boolean hasNarrowValues;
    private final double[] laneValues = new double[ChunkEntries.MAX_HEIGHT];
    private int[] constantSlots = new int[0];
    private int[] otherSlots = new int[0];
    private final int paddingColumn;
    private final List<Long> unitCosts = new ArrayList<>();
    private final List<Integer> unitRows = new ArrayList<>();
    private final List<Integer> splitRows = new ArrayList<>();
    private long openCost;
    private int target;
    private int lastRow;

    SegmentBuilder(Repertoire repertoire, EntryValues values, int paddingColumn) {
        this.values = values;
        hasNarrowValues = repertoire.hasNarrowValues();
        this.repertoire = repertoire;
        this.paddingColumn = paddingColumn;
    }

    boolean allows(Encoding encoding) {
        return repertoire.hasColumnsOf(encoding);
    }

    /** Sends the sums of the chunks that follow to this stored row. */
    void aimAtRow(int row) {
        target = row;
        lastRow = row;
    }

    /** Sends them to a place of their own, which is added to the row once all threads are done. It is numbered -1, -2, ... for now. */
    void aimAtPartialSum(int row) {
        splitRows.add(row);
        target = -splitRows.size();
    }

    /**
     * Stores those slots that are chosen with the columns of an encoding, and with the cheapest form of values. Slots that have
     * a single value become a chunk of their own if that pays.
     */
    void addChunk(Encoding columns, Slots slots, IntPredicate chosen) {
        if (otherSlots.length < slots.count) {
            constantSlots = new int[2 * slots.count];
            otherSlots = new int[2 * slots.count];
        }
        int constants = 0;
        int others = 0;
        int formsOfAll = -1;
        int formsOfOthers = -1;
        for (int slot = 0; slot < slots.count; slot++) {
            if (chosen.test(slot)) {
                int forms = hasNarrowValues
                        ? slots.formsOf(slot, values, columns.columns() == Encoding.Columns.INDICES)
                        : ValueForm.FULL.bit();
                formsOfAll &= forms;
                if ((forms & ValueForm.PER_SLOT.bit()) != 0) {
                    constantSlots[constants++] = slot;
                } else {
                    otherSlots[others++] = slot;
                    formsOfOthers &= forms;
                }
            }
        }
        Encoding constant = columns.with(ValueForm.PER_SLOT);
        if (constants > 0 && repertoire.has(constant)) {
            Encoding rest = cheapest(columns, formsOfOthers, slots, others);
            Encoding whole = columns.with(ValueForm.narrowestOf(formsOfAll));
            if (constant.cost(constants) + rest.cost(others) < whole.cost(constants + others)) {
                add(constant, slots, constantSlots, constants);
                add(rest, slots, otherSlots, others);
                return;
            }
        }
        System.arraycopy(constantSlots, 0, otherSlots, others, constants);
        Arrays.sort(otherSlots, 0, constants == 0 ? 0 : others + constants);
        add(cheapest(columns, formsOfAll, slots, others + constants), slots, otherSlots, others + constants);
    }

    /** For the first {@code count} of the other slots. Where the repertoire has nothing that fits, it takes full values. */
    private Encoding cheapest(Encoding columns, int forms, Slots slots, int count) {
        boolean byLanes = hasNarrowValues
                && (forms & ValueForm.BYTES.bit()) == 0
                && slots.findLaneValues(otherSlots, count, values, laneValues);
        int possible = (forms & ~ValueForm.PER_SLOT.bit() & ~ValueForm.PER_LANE.bit())
                | (byLanes ? ValueForm.PER_LANE.bit() : 0);
        Encoding best = columns.with(ValueForm.FULL);
        Precision precision = columns.target().style().precision();
        for (int left = possible & (ValueForm.FULL.bit() - 1); left != 0; left &= left - 1) {
            Encoding other = columns.with(ValueForm.ALL.get(Integer.numberOfTrailingZeros(left)));
            long saved = best.cost(count) - other.cost(count);
            boolean isBetter = saved > 0 || (saved == 0 && other.slotBytes(precision) < best.slotBytes(precision));
            best = isBetter && repertoire.has(other) ? other : best;
        }
        return best;
    }

    private void add(Encoding encoding, Slots slots, int[] chosen, int count) {
        if (count == 0) {
            return;
        }
        PartBuilder part = parts.computeIfAbsent(encoding, PartBuilder::new);
        for (int i = 0; i < count; i++) {
            part.add(slots, chosen[i], paddingColumn);
        }
        part.endChunk(unitCosts.size(), target, laneValues);
        openCost += encoding.cost(count)
                + (encoding.alongRow() ? Encoding.CHUNK_COST : 2L * Double.BYTES * encoding.height());
    }

    /** Says that what follows writes other elements of y, so that another thread may run it. */
    void allowCut() {
        if (openCost >= UNIT_COST) {
            endUnit();
        }
    }

    private void endUnit() {
        unitCosts.add(openCost);
        unitRows.add(lastRow);
        openCost = 0;
    }

    PackedSegment build() {
        endUnit();
        PackedSegment segment = new PackedSegment(
                parts.values().stream()
                        .filter(part -> !part.isEmpty())
                        .map(part -> part.build(unitCosts.size(), values))
                        .toList(),
                unitCosts.stream().mapToLong(Long::longValue).toArray(),
                unitRows.stream().mapToInt(Integer::intValue).toArray(),
                splitRows.stream().mapToInt(Integer::intValue).toArray());
        unitCosts.clear();
        unitRows.clear();
        splitRows.clear();
        return segment;
    }
}
