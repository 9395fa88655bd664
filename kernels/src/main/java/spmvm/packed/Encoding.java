package spmvm.packed;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import spmvm.cpu.loop.XAccess;
import spmvm.cpu.product.TouchLoop;
import spmvm.matrix.Precision;

/**
 * How the slots of a packed chunk are stored. A slot is one entry for each of the chunk's lanes.
 *
 * @param vectors how many vectors make a slot
 * @param shared all these vectors have the same columns, which are stored and gathered once
 * @param alongRow the lanes are not rows, but share a single long row
 */
public record Encoding(
        Columns columns, PackTarget target, int vectors, boolean shared, ValueForm values, boolean alongRow) {
    /** How a slot finds its elements of x. */
    public enum Columns {
        /** Consecutive columns from a base: a plain load. */
        UNIT_STRIDE("stride", 0),
        /** For each vector, byte offsets into two vectors' worth of x: two loads and a shuffle. */
        WINDOW("window", 1),
        /** Byte offsets from a base, gathered. */
        BYTE_OFFSETS("offset8", 1),
        /** 16-bit offsets from a base, gathered. */
        SHORT_OFFSETS("offset16", 2),
        /** Whole indices, gathered, as in plain SELL. */
        INDICES("index32", 4);

        final String label;
        public final int bytesPerLane;

        Columns(String label, int bytesPerLane) {
            this.label = label;
            this.bytesPerLane = bytesPerLane;
        }

        boolean isGathered() {
            return this != UNIT_STRIDE && this != WINDOW;
        }
    }

    /** Costs are in bytes that could have been streamed in the same time. This is for starting a chunk and ending its loop. */
    static final int CHUNK_COST = 160;

    /** However few bytes a value has, it takes this much to widen and multiply it. */
    private static final int LEAST_VALUE_COST = 4;

    /** Packing looks up several encodings for each chunk. All have the same target, whose hash would take most of that time. */
    @Override
    public int hashCode() {
        int shape = 4 * vectors + (shared ? 2 : 0) + (alongRow ? 1 : 0);
        return 31 * (31 * shape + columns.label.hashCode()) + values.bit();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Encoding that
                && columns == that.columns
                && values == that.values
                && vectors == that.vectors
                && shared == that.shared
                && alongRow == that.alongRow
                && Objects.equals(target, that.target);
    }

    /** Whether each slot has one value for all lanes. */
    public boolean constant() {
        return values == ValueForm.PER_SLOT;
    }

    /** The values that a chunk has beside those of its slots. */
    public int factorsPerChunk() {
        return values == ValueForm.PER_LANE ? height() : 0;
    }

    public int lanes() {
        return target.lanes();
    }

    /**
     * A core reads several streams faster than one, so the values of each vector of a slot have their own. A loop that is
     * busy with loads of x gains from that only if a vector fills a cache line.
     */
    public int planes() {
        boolean isBusy =
                target.style().access() == XAccess.LOADS && offsetsPerSlot() > lanes() && columns != Columns.WINDOW;
        return values != ValueForm.FULL || (isBusy && target.style().vectorBytes() < TouchLoop.LINE_BYTES)
                ? 1
                : vectors;
    }

    public int height() {
        return lanes() * vectors;
    }

    /** A lane's row within its chunk. Rows that share their columns stay neighbours, since they are read together as columns too. */
    public int rowOf(int lane) {
        return shared ? lane % lanes() * vectors + lane / lanes() : lane;
    }

    public int offsetsPerSlot() {
        return columns == Columns.UNIT_STRIDE ? 0 : shared ? lanes() : height();
    }

    public int basesPerSlot() {
        return columns == Columns.INDICES ? 0 : columns == Columns.WINDOW ? vectors : 1;
    }

    public int valuesPerSlot() {
        return constant() ? 1 : height();
    }

    /** The values of one slot that lie in each of the {@link #planes}. */
    public int valuesPerPlane() {
        return valuesPerSlot() / planes();
    }

    int slotBytes(Precision precision) {
        return values.bytes(precision) * valuesPerSlot()
                + Integer.BYTES * basesPerSlot()
                + columns.bytesPerLane * offsetsPerSlot();
    }

    /** The cost of a chunk with this number of slots. */
    long cost(long slots) {
        int costPerLane = columns == Columns.WINDOW ? 1 : target.fetchCost();
        Precision precision = target.style().precision();
        int widening = constant() ? 0 : Math.max(0, LEAST_VALUE_COST - values.bytes(precision));
        int slotCost = slotBytes(precision) + costPerLane * offsetsPerSlot() + widening * height();
        return slots == 0 ? 0 : CHUNK_COST + (long) factorsPerChunk() * precision.bytes() + slots * slotCost;
    }

    Encoding with(Columns other) {
        return new Encoding(other, target, vectors, shared, values, alongRow);
    }

    Encoding with(ValueForm other) {
        return new Encoding(columns, target, vectors, shared, other, alongRow);
    }

    public String label() {
        return (alongRow ? "long-" : "") + (shared ? "shared-" : "") + values.prefix + columns.label;
    }
}
