package spmvm.cpu.loop;

import spmvm.matrix.SellMatrix;

/**
 * How many entries ahead a loop prefetches; 0 for not at all.
 *
 * @param distance for values and indices
 * @param xDistance for scattered elements of x
 * @param pastCaches whether values and indices bypass the outer caches, so that x stays in them
 */
public record Prefetch(int distance, int xDistance, boolean pastCaches) {

    public static final Prefetch NONE = new Prefetch(0, 0, false);

    /** The greatest {@code xDistance}. */
    public static final int FARTHEST_X = 96;

    /** To prefetch x, a loop reads indices that lie ahead. It reads no further than this beyond their end. */
    public static final int OVERRUN_BYTES = Integer.BYTES * (FARTHEST_X + 2 * SellMatrix.STRIP_HEIGHT);

    /** What it adds to a kernel's name. */
    public String suffix() {
        return (distance > 0 ? "+prefetch" : "") + (pastCaches ? "-nt" : "") + (xDistance > 0 ? "-x" : "");
    }
}
