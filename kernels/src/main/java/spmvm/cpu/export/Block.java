package spmvm.cpu.export;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import spmvm.cpu.product.TouchLoop;

/**
 * The one block of memory in which an exported kernel keeps all its arrays. Those with content come first, and are the
 * body of the data file. Those that begin as zeros follow.
 */
final class Block {
    private static final int PAGE_BYTES = 4096;
    private static final int LINE_BYTES = TouchLoop.LINE_BYTES;

    /** Long arrays begin at different places of a page, or a core would take loads from x to depend on stores to y. */
    private static final int STAGGER_BYTES = 9 * LINE_BYTES;

    private static final int SHORTEST_STAGGERED = 16 * PAGE_BYTES;
    private static final int BUFFER_BYTES = 1 << 20;

    private record Part(long offset, MemorySegment content) {}

    private record Owned(long from, long to, int thread) {}

    private final List<Part> stored = new ArrayList<>();
    private final List<Owned> owned = new ArrayList<>();
    private final LongStream.Builder gaps = LongStream.builder();
    private long end;
    private int arrays;
    private int staggered;

    /** Makes room for zeros, and returns their place. */
    long reserve(long bytes) {
        long start = roundUp(end, LINE_BYTES) + LINE_BYTES;
        if (bytes >= SHORTEST_STAGGERED) {
            start = roundUp(start, PAGE_BYTES) + (long) (staggered++ % 7) * STAGGER_BYTES;
        }
        gaps.add(end).add(start);
        end = start + bytes;
        arrays++;
        return start;
    }

    /** Adds an array of the data file, and returns its place. Its content is read only when the file is written. */
    long store(MemorySegment content) {
        long offset = reserve(content.byteSize());
        stored.add(new Part(offset, content));
        return offset;
    }

    /** Says which thread is to write some bytes first. Thread 0 writes what nobody owns. */
    void own(long from, long to, int thread) {
        owned.add(new Owned(from, to, thread));
    }

    int arrays() {
        return arrays;
    }

    /** Where each gap between two arrays begins and ends. No array may be added afterwards. */
    long[] gaps() {
        return gaps.build().toArray();
    }

    private static long roundUp(long bytes, int step) {
        return Math.ceilDiv(bytes, step) * step;
    }

    long bytes() {
        return roundUp(end + 1, PAGE_BYTES);
    }

    long storedBytes() {
        return roundUp(stored.getLast().offset() + stored.getLast().content().byteSize(), Long.BYTES);
    }

    /** The size of the table that names a thread for each page. */
    long ownerBytes() {
        return roundUp(bytes() / PAGE_BYTES * Character.BYTES, Long.BYTES);
    }

    /** Hands over the table of owners and the stored arrays, in buffers that hold whole longs. */
    void writeTo(Sink sink) throws IOException {
        char[] owners = new char[Math.toIntExact(ownerBytes() / Character.BYTES)];
        owned.forEach(range -> Arrays.fill(
                owners, (int) (range.from() / PAGE_BYTES), (int) Math.ceilDiv(range.to(), PAGE_BYTES), (char)
                        range.thread()));
        write(List.of(new Part(0, MemorySegment.ofArray(owners))), ownerBytes(), sink);
        write(stored, storedBytes(), sink);
    }

    private static void write(List<Part> parts, long bytes, Sink sink) throws IOException {
        byte[] buffer = new byte[(int) Math.min(BUFFER_BYTES, bytes)];
        for (long from = 0; from < bytes; from += buffer.length) {
            int length = (int) Math.min(buffer.length, bytes - from);
            MemorySegment window = MemorySegment.ofArray(buffer).fill((byte) 0);
            for (Part part : parts) {
                long first = Math.max(from, part.offset());
                long last =
                        Math.min(from + length, part.offset() + part.content().byteSize());
                if (first < last) {
                    MemorySegment.copy(part.content(), first - part.offset(), window, first - from, last - first);
                }
            }
            sink.accept(ByteBuffer.wrap(buffer, 0, length).order(ByteOrder.nativeOrder()));
        }
    }

    /** Takes the bytes of a file, in order. */
    @FunctionalInterface
    interface Sink {
        void accept(ByteBuffer bytes) throws IOException;
    }
}
