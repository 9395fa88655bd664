package spmvm.baseline;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.atomic.AtomicInteger;
import spmvm.support.NativeFunction;
import spmvm.support.Sizes;
import spmvm.support.UnavailableException;

/** Native memory on transparent huge pages, which is what the JVM gives our own kernels. */
final class HugePages {
    private static final long PAGE_BYTES = 2 << 20;
    private static final int MADV_HUGEPAGE = 14;
    private static final int STAGGERS = 5;
    private static final long STAGGER_BYTES = 39 * 64;
    private static final AtomicInteger ALLOCATIONS = new AtomicInteger();
    private static final NativeFunction ALLOCATE = NativeFunction.of(
            NativeFunction.libc(), "aligned_alloc", FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG));
    private static final NativeFunction ADVISE =
            NativeFunction.returningInt(NativeFunction.libc(), "madvise", JAVA_LONG, JAVA_LONG, JAVA_INT);
    private static final NativeFunction FREE =
            NativeFunction.of(NativeFunction.libc(), "free", FunctionDescriptor.ofVoid(JAVA_LONG));

    private HugePages() {}

    /**
     * Zeroed, and freed with the arena. An arena's own memory will not do: it is touched before advice can be given.
     * Arrays begin at different cache lines of their pages, or loads from x would seem to the core to depend on stores to y.
     */
    static MemorySegment allocate(Arena arena, long bytes) {
        long stagger = Math.floorMod(ALLOCATIONS.getAndIncrement(), STAGGERS) * STAGGER_BYTES;
        long rounded = ((bytes + stagger) / PAGE_BYTES + 1) * PAGE_BYTES;
        long address = ALLOCATE.call(PAGE_BYTES, rounded);
        if (address == 0) {
            throw new UnavailableException("there is no memory for the baseline's " + Sizes.format(bytes));
        }
        ADVISE.call(address, rounded, MADV_HUGEPAGE);
        return MemorySegment.ofAddress(address + stagger)
                .reinterpret(bytes, arena, _ -> FREE.call(address))
                .fill((byte) 0);
    }

    static MemorySegment copyOf(Arena arena, MemorySegment source) {
        return allocate(arena, source.byteSize()).copyFrom(source);
    }
}
