package spmvm.packed;

import spmvm.cpu.product.PaddingGuard;
import spmvm.cpu.product.ValueSource;
import spmvm.matrix.MemoryAccesses;
import spmvm.matrix.Precision;
import spmvm.support.Indices;

/**
 * The chunks of one encoding within a segment of a packed matrix.
 *
 * @param firstChunk for each unit of the segment, and for its end
 * @param targets for each chunk, where in y its sums go
 * @param slotStart for each chunk, and for their end
 * @param values in {@link Encoding#planes} streams. A lane without an entry holds {@link PaddingGuard#PADDING}.
 * @param factors for each chunk and lane, its value, if the encoding has one for each lane
 *
 * @param bytes the offsets, in whichever of these three arrays has their width
 */
public record PackedPart(
        Encoding encoding,
        int[] firstChunk,
        int[] targets,
        int[] slotStart,
        ValueSource values,
        int[] bases,
        byte[] bytes,
        char[] chars,
        int[] ints,
        double[] factors) {

    public int slots() {
        return slotStart[targets.length];
    }

    long storedBytes(Precision precision) {
        return (long) slots() * encoding.slotBytes(precision)
                + 2L * Integer.BYTES * targets.length
                + (long) factors.length * precision.bytes();
    }

    long valueBytes(Precision precision) {
        return (long) values.length() * encoding.values().bytes(precision) + (long) factors.length * precision.bytes();
    }

    public int column(int slot, int lane) {
        int bases = encoding.basesPerSlot();
        return offset(slot, lane) + (bases == 0 ? 0 : this.bases[slot * bases + lane / encoding.lanes() % bases]);
    }

    /** A lane's column, counted from its base. */
    public int offset(int slot, int lane) {
        int at = slot * encoding.offsetsPerSlot() + (encoding.shared() ? lane % encoding.lanes() : lane);
        return switch (encoding.columns()) {
            case UNIT_STRIDE -> lane;
            case WINDOW, BYTE_OFFSETS -> Byte.toUnsignedInt(bytes[at]);
            case SHORT_OFFSETS -> chars[at];
            case INDICES -> ints[at];
        };
    }

    public int valueIndex(int slot, int lane) {
        int width = encoding.valuesPerPlane();
        return encoding.constant() ? slot : (lane / width * slots() + slot) * width + lane % width;
    }

    /** Throws {@link IllegalStateException} unless all indices lie within x, and within a y of {@code yLength} with its partial sums. */
    void requireIntact(int cols, int rows, int yLength) {
        Indices.requireStarts(firstChunk, targets.length, _ -> true, "first chunks");
        Indices.requireStarts(
                slotStart,
                values.length() / encoding.valuesPerSlot(),
                chunk -> slotStart[chunk] < slotStart[chunk + 1],
                "slot starts");
        Indices.requireBelow(targets, encoding.alongRow() ? yLength : rows, "row");
        Indices.requireBelow(bases, cols, "column");
        Indices.requireBelow(ints, cols + 1L, "column");
        int perBase = bases.length == 0 ? 0 : (bytes.length + chars.length) / bases.length;
        for (int base = 0; base < bases.length; base++) {
            int farthest = 0;
            for (int at = base * perBase; at < (base + 1) * perBase; at++) {
                farthest = Math.max(farthest, bytes.length > 0 ? Byte.toUnsignedInt(bytes[at]) : chars[at]);
            }
            if (bases[base] + farthest >= cols) {
                throw Indices.changed("column " + (bases[base] + farthest) + " is out of range");
            }
        }
    }

    /** The number of arrays that {@link #replay} tells apart. */
    static final int ARRAYS = 5;

    void replay(int fromChunk, int toChunk, int firstArray, MemoryAccesses accesses) {
        int from = slotStart[fromChunk];
        int count = slotStart[toChunk] - from;
        int width = encoding.valuesPerPlane();
        int valueBytes = Math.min(accesses.valueBytes(), encoding.values().bytes(Precision.DOUBLE));
        int factorsEach = encoding.factorsPerChunk();
        accesses.stream(
                firstArray + 4,
                accesses.valueBytes(),
                (long) fromChunk * factorsEach,
                (toChunk - fromChunk) * factorsEach);
        for (int plane = 0; plane < encoding.planes(); plane++) {
            accesses.stream(firstArray, valueBytes, valueIndex(from, plane * width), count * width);
        }
        accesses.stream(
                firstArray + 1, Integer.BYTES, (long) from * encoding.basesPerSlot(), count * encoding.basesPerSlot());
        accesses.stream(
                firstArray + 2,
                encoding.columns().bytesPerLane,
                (long) from * encoding.offsetsPerSlot(),
                count * encoding.offsetsPerSlot());
        accesses.stream(firstArray + 3, 2 * Integer.BYTES, fromChunk, toChunk - fromChunk);
        int[] columns = new int[encoding.offsetsPerSlot()];
        for (int slot = from; slot < from + count; slot++) {
            replaySlot(slot, columns, accesses);
        }
        for (int chunk = fromChunk; chunk < toChunk; chunk++) {
            accesses.updateY(targets[chunk], encoding.alongRow() ? 1 : encoding.height());
        }
    }

    private void replaySlot(int slot, int[] columns, MemoryAccesses accesses) {
        switch (encoding.columns()) {
            case UNIT_STRIDE -> accesses.readX(bases[slot], encoding.height());
            case WINDOW -> {
                for (int vector = 0; vector < encoding.vectors(); vector++) {
                    accesses.readX(bases[slot * encoding.vectors() + vector], 2 * encoding.lanes());
                }
            }
            case BYTE_OFFSETS, SHORT_OFFSETS, INDICES -> {
                for (int lane = 0; lane < columns.length; lane++) {
                    columns[lane] = column(slot, lane);
                }
                accesses.gatherX(columns, 0, columns.length);
            }
        }
    }
}
