package spmvm.packed;

import java.util.Arrays;
import java.util.stream.DoubleStream;

/** Collects the slots of one encoding. It keeps its buffers from one segment to the next. */
final class PartBuilder {
    final Encoding encoding;

    private double[] values = new double[0];
    private int[] offsets = new int[0];
    private int[] bases = new int[0];
    private int[] targets = new int[16];
    private int[] slotEnds = new int[16];
    private int[] units = new int[16];
    private DoubleStream.Builder factors = DoubleStream.builder();
    private int slots;
    private int chunks;
    private int capacity;

    PartBuilder(Encoding encoding) {
        this.encoding = encoding;
    }

    /** Adds a slot, whose lanes without an entry have the column {@link Slots#NO_COLUMN}. */
    void add(Slots source, int slot, int paddingColumn) {
        if (slots == capacity) {
            grow();
        }
        int first = slot * encoding.height();
        if (encoding.constant()) {
            values[slots] = source.someValue(slot);
        } else {
            System.arraycopy(source.values, first, values, slots * encoding.height(), encoding.height());
        }
        switch (encoding.columns()) {
            case UNIT_STRIDE -> bases[slots] = source.columns[first];
            case WINDOW -> {
                for (int vector = 0; vector < encoding.vectors(); vector++) {
                    int lane = vector * encoding.lanes();
                    bases[slots * encoding.vectors() + vector] =
                            addOffsets(source, first + lane, encoding.lanes(), slots * encoding.height() + lane);
                }
            }
            case BYTE_OFFSETS, SHORT_OFFSETS ->
                bases[slots] = addOffsets(source, first, encoding.offsetsPerSlot(), slots * encoding.offsetsPerSlot());
            case INDICES -> {
                for (int lane = 0, count = encoding.offsetsPerSlot(); lane < count; lane++) {
                    int column = source.columns[first + lane];
                    offsets[slots * count + lane] = column == Slots.NO_COLUMN ? paddingColumn : column;
                }
            }
        }
        slots++;
    }

    /** Gives the lowest column, and any padding, the offset 0. Returns the base. */
    private int addOffsets(Slots source, int first, int count, int target) {
        int lowest = source.lowestColumn(first, count);
        for (int lane = 0; lane < count; lane++) {
            offsets[target + lane] = Math.max(lowest, source.columns[first + lane]) - lowest;
        }
        return lowest;
    }

    private void grow() {
        capacity = Math.max(64, 2 * capacity);
        values = Arrays.copyOf(values, capacity * encoding.valuesPerSlot());
        offsets = Arrays.copyOf(offsets, capacity * encoding.offsetsPerSlot());
        bases = Arrays.copyOf(bases, capacity * encoding.basesPerSlot());
    }

    /** Makes a chunk of the slots added since the last. */
    void endChunk(int unit, int target, double[] laneValues) {
        for (int lane = 0; lane < encoding.factorsPerChunk(); lane++) {
            factors.add(laneValues[lane]);
        }
        if (chunks == targets.length) {
            targets = Arrays.copyOf(targets, 2 * chunks);
            slotEnds = Arrays.copyOf(slotEnds, 2 * chunks);
            units = Arrays.copyOf(units, 2 * chunks);
        }
        targets[chunks] = target;
        units[chunks] = unit;
        slotEnds[chunks++] = slots;
    }

    boolean isEmpty() {
        return chunks == 0;
    }

    /** Hands over what was added, and starts afresh. */
    PackedPart build(int unitCount) {
        int[] firstChunk = new int[unitCount + 1];
        for (int unit = 0, chunk = 0; unit <= unitCount; unit++) {
            while (chunk < chunks && units[chunk] < unit) {
                chunk++;
            }
            firstChunk[unit] = chunk;
        }
        int[] slotStart = new int[chunks + 1];
        System.arraycopy(slotEnds, 0, slotStart, 1, chunks);
        int count = slots * encoding.offsetsPerSlot();
        int width = encoding.columns().bytesPerLane;
        byte[] bytes = new byte[width == Byte.BYTES ? count : 0];
        char[] chars = new char[width == Short.BYTES ? count : 0];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) offsets[i];
        }
        for (int i = 0; i < chars.length; i++) {
            chars[i] = (char) offsets[i];
        }
        PackedPart part = new PackedPart(
                encoding,
                firstChunk,
                Arrays.copyOf(targets, chunks),
                slotStart,
                valuesInPlanes(),
                Arrays.copyOf(bases, slots * encoding.basesPerSlot()),
                bytes,
                chars,
                Arrays.copyOf(offsets, width == Integer.BYTES ? count : 0),
                factors.build().toArray());
        factors = DoubleStream.builder();
        slots = 0;
        chunks = 0;
        return part;
    }

    private double[] valuesInPlanes() {
        int count = slots * encoding.valuesPerSlot();
        if (encoding.planes() == 1) {
            return Arrays.copyOf(values, count);
        }
        int width = encoding.valuesPerPlane();
        int step = encoding.valuesPerSlot();
        double[] planes = new double[count];
        for (int first = 0, target = 0; first < step; first += width) {
            for (int source = first; source < count; source += step, target += width) {
                System.arraycopy(values, source, planes, target, width);
            }
        }
        return planes;
    }
}
