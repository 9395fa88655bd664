package spmvm.cpu;

/**
 * Where a cache line begins in a large array. The G1 collector puts such an array at the start of a region, behind a
 * 16-byte header. With another collector the offset does no harm, but vector loads straddle cache lines.
 */
final class Alignment {
    static final int DOUBLES = 6;

    private Alignment() {}
}
