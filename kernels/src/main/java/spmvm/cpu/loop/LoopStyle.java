package spmvm.cpu.loop;

import java.nio.ByteOrder;
import spmvm.matrix.Precision;

/**
 * What a template is compiled for.
 *
 * @param lanes the values in a vector; 1 for scalar code
 * @param plainIndices whether columns must stay indices, as they must if x is too long for byte offsets in an int
 * @param indicesInWords whether several indices are read at once and taken apart. That spares loads, and takes more instructions.
 * @param widensValues whether the matrix's values are floats, which become doubles as they are loaded
 */
public record LoopStyle(
        Precision precision,
        int lanes,
        XAccess access,
        boolean plainIndices,
        boolean indicesInWords,
        Prefetch prefetch,
        boolean widensValues) {

    public static final int NARROWEST_BITS = 128;

    /** On many of Intel's processors, a few wider instructions slow all the code around them by a quarter. */
    public static final int HARMLESS_BITS = 256;

    private static final int MOST_COLUMNS_BY_OFFSET = (1 << 28) - 1024;

    /** A style for vectors of {@code bits} bits, or for scalar code if that is 0. */
    public static LoopStyle of(Precision precision, int bits, XAccess access) {
        int lanes = Math.max(1, bits / Byte.SIZE / precision.bytes());
        return new LoopStyle(precision, lanes, lanes == 1 ? XAccess.LOADS : access, false, false, Prefetch.NONE, false);
    }

    /** For loops that read whole vectors of x, and take their columns as plain indices. */
    public static LoopStyle withoutGathers(Precision precision, int bits) {
        return of(precision, bits, XAccess.LOADS).forColumns(Integer.MAX_VALUE);
    }

    public LoopStyle forColumns(int cols) {
        return new LoopStyle(
                precision, lanes, access, cols > MOST_COLUMNS_BY_OFFSET, indicesInWords, prefetch, widensValues);
    }

    public LoopStyle withLanes(int count) {
        return new LoopStyle(precision, count, access, plainIndices, indicesInWords, prefetch, widensValues);
    }

    public LoopStyle with(Prefetch other) {
        return new LoopStyle(precision, lanes, access, plainIndices, indicesInWords, other, widensValues);
    }

    public LoopStyle wideningValues(boolean widens) {
        return new LoopStyle(precision, lanes, access, plainIndices, indicesInWords, prefetch, widens);
    }

    /** Unchanged where it would make no difference. */
    public LoopStyle withIndicesInWords() {
        boolean applies = !isScalar() && access == XAccess.LOADS && ByteOrder.nativeOrder() == ByteOrder.LITTLE_ENDIAN;
        return new LoopStyle(precision, lanes, access, plainIndices, applies, prefetch, widensValues);
    }

    /** The style with the widest vectors that {@code values} numbers fill, which is scalar if they fill none. */
    public LoopStyle narrowedTo(int values) {
        LoopStyle narrow = withLanes(Math.min(lanes, Integer.highestOneBit(values)));
        return narrow.bits() < NARROWEST_BITS ? withLanes(1) : narrow;
    }

    public LoopStyle withAtMostBits(int most) {
        return narrowedTo(most / Byte.SIZE / valueBytes());
    }

    /** The bits that are read at once from indices of a width, if they come in words. Longer words take more instructions. */
    public static int wordBits(int indexBits) {
        return Math.max(Integer.SIZE, 2 * indexBits);
    }

    public boolean isScalar() {
        return lanes == 1;
    }

    public int valueBytes() {
        return precision.bytes();
    }

    public int vectorBytes() {
        return lanes * valueBytes();
    }

    public int bits() {
        return vectorBytes() * Byte.SIZE;
    }

    /** As in a kernel's name: {@code scalar}, {@code gather-512} or {@code loads-256}. */
    public String label() {
        return isScalar() ? "scalar" : access + "-" + bits();
    }
}
