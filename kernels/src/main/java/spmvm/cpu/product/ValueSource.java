package spmvm.cpu.product;

import spmvm.support.Heap;
import spmvm.support.Parallel;

/**
 * One of a format's arrays of values. It need not exist on the heap: the threads of a kernel write it straight from CRS to
 * where they will read it.
 */
public final class ValueSource {
    private final int length;
    private volatile Writer writer;

    /** Writes the array in pieces, each of which is what it best writes together, such as a chunk. */
    @FunctionalInterface
    public interface Writer {
        /** Writes the pieces that begin in {@code [from, to)}. */
        void write(int from, int to, Sink sink);
    }

    /** Where values are written to. */
    @FunctionalInterface
    public interface Sink {
        /** Stores elements {@code [from, to)} of a buffer at their indices plus {@code shift}. */
        void put(int shift, double[] buffer, int from, int to);
    }

    public ValueSource(int length, Writer writer) {
        this.length = length;
        this.writer = writer;
    }

    public int length() {
        return length;
    }

    public void write(int from, int to, Sink sink) {
        writer.write(from, to, sink);
    }

    /** A new array, with {@link PaddingGuard#PADDING} where there is no entry. */
    public double[] toArray() {
        Heap.require((long) Double.BYTES * length, "the values of the format");
        double[] all = new double[length];
        Sink copying = (shift, buffer, from, to) -> System.arraycopy(buffer, from, all, shift + from, to - from);
        Parallel.forRanges(
                length, Math.ceilDiv(length, Placement.VALUES_PER_COPY), (from, to) -> write(from, to, copying));
        return all;
    }

    /** Keeps the values on the heap, so that the CRS matrix may change or go. */
    public void detach() {
        double[] all = toArray();
        writer = (from, to, sink) -> sink.put(0, all, from, to);
    }
}
