package spmvm.packed;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import spmvm.cpu.product.ValueSource;

/** Collects the slots of one encoding. It keeps its buffers from one segment to the next. */
final class PartBuilder {
    private static final int BUFFERED_SLOTS = 128;

    final Encoding encoding;

    private int[] entries = new int[0];
    private byte[] bytes = new byte[0];
    private char[] chars = new char[0];
    private int[] ints = new int[0];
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
            entries[slots] = source.someEntry(slot);
        } else {
            System.arraycopy(source.entries, first, entries, slots * encoding.height(), encoding.height());
        }
        switch (encoding.columns()) {
            case UNIT_STRIDE -> bases[slots] = source.columns[first];
            case WINDOW -> {
                for (int vector = 0; vector < encoding.vectors(); vector++) {
                    int lane = vector * encoding.lanes();
                    int base = source.lowestColumn(slot, vector, vector + 1);
                    bases[slots * encoding.vectors() + vector] = base;
                    addOffsets(source.columns, first + lane, encoding.lanes(), base, slots * encoding.height() + lane);
                }
            }
            case BYTE_OFFSETS, SHORT_OFFSETS -> {
                bases[slots] = source.lowestColumn(slot, 0, encoding.vectors());
                addOffsets(
                        source.columns,
                        first,
                        encoding.offsetsPerSlot(),
                        bases[slots],
                        slots * encoding.offsetsPerSlot());
            }
            case INDICES -> {
                for (int lane = 0, count = encoding.offsetsPerSlot(); lane < count; lane++) {
                    int column = source.columns[first + lane];
                    ints[slots * count + lane] = column == Slots.NO_COLUMN ? paddingColumn : column;
                }
            }
        }
        slots++;
    }

    /** Padding gets the offset 0. */
    private void addOffsets(int[] columns, int first, int count, int base, int target) {
        if (encoding.columns().bytesPerLane == Byte.BYTES) {
            for (int lane = 0; lane < count; lane++) {
                bytes[target + lane] = (byte) Math.max(0, columns[first + lane] - base);
            }
        } else {
            for (int lane = 0; lane < count; lane++) {
                chars[target + lane] = (char) Math.max(0, columns[first + lane] - base);
            }
        }
    }

    /** The length, for some slots, of the array of offsets that have a width. */
    private int offsets(int width, int slotCount) {
        return encoding.columns().bytesPerLane == width ? slotCount * encoding.offsetsPerSlot() : 0;
    }

    private void grow() {
        capacity = Math.max(64, 2 * capacity);
        entries = Arrays.copyOf(entries, capacity * encoding.valuesPerSlot());
        bytes = Arrays.copyOf(bytes, offsets(Byte.BYTES, capacity));
        chars = Arrays.copyOf(chars, offsets(Character.BYTES, capacity));
        ints = Arrays.copyOf(ints, offsets(Integer.BYTES, capacity));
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
    PackedPart build(int unitCount, EntryValues values) {
        int[] firstChunk = new int[unitCount + 1];
        for (int unit = 0, chunk = 0; unit <= unitCount; unit++) {
            while (chunk < chunks && units[chunk] < unit) {
                chunk++;
            }
            firstChunk[unit] = chunk;
        }
        int[] slotStart = new int[chunks + 1];
        System.arraycopy(slotEnds, 0, slotStart, 1, chunks);
        PackedPart part = new PackedPart(
                encoding,
                firstChunk,
                Arrays.copyOf(targets, chunks),
                slotStart,
                inPlanes(encoding, Arrays.copyOf(entries, slots * encoding.valuesPerSlot()), values),
                Arrays.copyOf(bases, slots * encoding.basesPerSlot()),
                Arrays.copyOf(bytes, offsets(Byte.BYTES, slots)),
                Arrays.copyOf(chars, offsets(Character.BYTES, slots)),
                Arrays.copyOf(ints, offsets(Integer.BYTES, slots)),
                factors.build().toArray());
        factors = DoubleStream.builder();
        slots = 0;
        chunks = 0;
        return part;
    }

    /** Takes the entries slot by slot. All planes of a slot are written together, since their rows lie together in CRS. */
    private static ValueSource inPlanes(Encoding encoding, int[] entries, EntryValues values) {
        int height = encoding.valuesPerSlot();
        int width = encoding.valuesPerPlane();
        int slots = entries.length / height;
        return new ValueSource(entries.length, (from, to, sink) -> {
            int end = Math.min(slots, Math.ceilDiv(to, width));
            double[] buffer = new double[from < end * width ? Math.min(end * width - from, BUFFERED_SLOTS * width) : 0];
            for (int first = Math.ceilDiv(from, width); first < end; first += BUFFERED_SLOTS) {
                int count = Math.min(BUFFERED_SLOTS, end - first) * width;
                for (int plane = 0; plane < height / width; plane++) {
                    for (int place = 0, at = first * height + plane * width;
                            place < count;
                            place += width, at += height) {
                        for (int lane = 0; lane < width; lane++) {
                            buffer[place + lane] = values.orPadding(entries[at + lane]);
                        }
                    }
                    sink.put((plane * slots + first) * width, buffer, 0, count);
                }
            }
        });
    }
}
