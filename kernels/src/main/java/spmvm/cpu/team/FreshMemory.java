package spmvm.cpu.team;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Cleaner;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import spmvm.support.AvailableMemory;
import spmvm.support.UnavailableException;

/**
 * Zeroed native memory that no thread has touched yet. Linux puts a page on the NUMA node of the thread that first
 * writes it. The Java heap cannot offer that: it zeroes an array on the allocating thread, and reuses old pages.
 */
public final class FreshMemory implements AutoCloseable {
    /** Tests set this, so that a loop that leaves its arrays throws rather than crashes. */
    public static final boolean CHECKED = Boolean.getBoolean("spmvm.checkAddresses");

    /** Tests set this where a sanitizer watches the C library's blocks. Each array is then one of these. */
    private static final boolean SANITIZED = Boolean.getBoolean("spmvm.sanitized");

    private static final int LINE_BYTES = 64;

    /** Arrays begin at different places of a page, or a core would take loads from x to depend on stores to y. */
    private static final long STAGGER_BYTES = 9L * LINE_BYTES;

    private static final long SLAB_BYTES = 32L << 20;
    private static final Cleaner CLEANER = Cleaner.create();
    private static final ConcurrentNavigableMap<Long, Long> END_OF_ARRAY = new ConcurrentSkipListMap<>();

    private final List<Runnable> releases = new ArrayList<>();
    private final Cleaner.Cleanable cleanable = CLEANER.register(this, releasing(releases));
    private long next;
    private long end;
    private long bytesInUse;
    private int arrays;

    private static Runnable releasing(List<Runnable> releases) {
        return () -> releases.reversed().forEach(Runnable::run);
    }

    /** An array that begins at a cache line. It is valid while this object is open and reachable. */
    public MemorySegment allocate(long bytes) {
        if (SANITIZED) {
            Arena arena = Arena.ofShared();
            releases.add(arena::close);
            // Java rounds a block up to whole longs, so the array is put at its end.
            MemorySegment block = arena.allocate(Math.ceilDiv(bytes + 1, Long.BYTES) * Long.BYTES, Long.BYTES);
            return MemorySegment.ofAddress(block.address() + block.byteSize() - bytes)
                    .reinterpret(bytes);
        }
        long stagger = arrays++ % 7 * STAGGER_BYTES;
        // A line is left free, so that a loop which leaves one array is not taken to be in the next.
        long paddedBytes = stagger + (Math.ceilDiv(bytes, LINE_BYTES) + 1) * LINE_BYTES;
        if (paddedBytes > end - next) {
            long slabBytes = Math.max(SLAB_BYTES, paddedBytes);
            next = Pages.map(slabBytes, releases::add);
            end = next + slabBytes;
        }
        long address = next + stagger;
        next += paddedBytes;
        bytesInUse += paddedBytes;
        if (CHECKED) {
            END_OF_ARRAY.put(address, address + bytes);
            releases.add(() -> END_OF_ARRAY.remove(address));
        }
        return MemorySegment.ofAddress(address).reinterpret(bytes);
    }

    /** A small array that the calling thread has written. */
    public MemorySegment copyOf(int[] array) {
        return allocate((long) Integer.BYTES * array.length).copyFrom(MemorySegment.ofArray(array));
    }

    /** Call this before the first write. Throws {@link UnavailableException} if the machine could not back the arrays. */
    public void requireAvailable(String purpose) {
        AvailableMemory.require(bytesInUse, purpose);
    }

    /** Returns the address if the {@code bytes} from it on lie in an array. Only {@link #CHECKED} loops call this. */
    public static long check(long address, int bytes) {
        Map.Entry<Long, Long> array = END_OF_ARRAY.floorEntry(address);
        if (array == null || address + bytes > array.getValue()) {
            throw new IndexOutOfBoundsException("address " + Long.toHexString(address) + " is in no array");
        }
        return address;
    }

    @Override
    public void close() {
        cleanable.clean();
    }
}
