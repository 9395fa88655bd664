package spmvm.cpu;

/**
 * Where a cache line begins in a large array. The G1 collector puts such an array at the start of a region, behind a
 * 16-byte header. With another collector the offset does no harm, but vector loads straddle cache lines.
 */
final class Alignment {
    static final int DOUBLES = 6;

    /** Half of the launcher's region size, from which on G1 counts an array as large. */
    private static final int LARGE_DOUBLES = 65_536;

    private static final int WORTH_ALIGNING = 4096;

    private Alignment() {}

    /** Room for so many elements from {@link #DOUBLES} on. An array of middling size is made large; the rest is never read. */
    static double[] doubles(int count) {
        return new double[DOUBLES + (count < WORTH_ALIGNING ? count : Math.max(count, LARGE_DOUBLES))];
    }
}
