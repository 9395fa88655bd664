package spmvm.cpu.product;

import java.lang.foreign.MemorySegment;
import spmvm.support.Parallel;

/** An array that a {@link Placement} has reserved, with the threads that write its parts first. */
public record PlacedArray(
        MemorySegment array,
        int count,
        int elementBytes,
        Ownership ownership,
        Placement.Initializer initializer,
        Content content) {

    public enum Content {
        /** A part of the format, which no product changes. */
        MATRIX,
        /** Zeros at first, of which each thread uses its own part. */
        OWN_ZEROS,
        /** Zeros at first, which all threads read. Where they lie says nothing of locality. */
        SHARED_ZEROS
    }

    /** The ranges of elements that belong to a share of the units. */
    public void forRanges(Placement.Share share, Parallel.RangeTask task) {
        ownership.forRanges(share.fromUnit(), share.toUnit(), (from, to) -> {
            if (from < Math.min(to, count)) {
                task.run(from, Math.min(to, count));
            }
        });
    }
}
