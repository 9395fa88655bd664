package spmvm.cpu.symmetric;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import spmvm.support.Indices;

/**
 * The block rows of earlier tasks that one task's blocks and slots reach. The task has ghost entries for just these, behind
 * the ends of x and y. So it never writes to another's rows, and needs no more memory than it touches.
 *
 * @param run the block rows that get their ghost entries together
 * @param runs which runs these are, ascending
 * @param firstOfPage for each stretch of {@value #PAGE_ROWS} block rows, how many runs lie before it
 */
record Halo(int run, int[] runs, int[] firstOfPage) {
    /** A search among the runs of one such stretch takes only a few steps. */
    private static final int PAGE_ROWS = 128;

    /** A run of this many block rows moves as whole vectors. It lies within one task. */
    private static final int LONG_RUN = SymmetricMatrix.WINDOW_STEP / 2;

    private static Halo of(int run, int[] runs) {
        int pages = runs.length == 0 ? 0 : runs[runs.length - 1] * run / PAGE_ROWS + 1;
        int[] firstOfPage = new int[pages + 1];
        Arrays.stream(runs).forEach(each -> firstOfPage[each * run / PAGE_ROWS + 1]++);
        Arrays.parallelPrefix(firstOfPage, Integer::sum);
        return new Halo(run, runs, firstOfPage);
    }

    /** With long runs, unless they would more than double it. */
    static Halo of(SymmetricMatrix matrix, int fromUnit, int toUnit) {
        int firstOwn = matrix.firstBlockRow(fromUnit);
        BitSet reached = new BitSet();
        for (int unit = fromUnit; unit < toUnit; unit++) {
            if (matrix.blocks.reachesBefore(unit, firstOwn)) {
                matrix.blocks.forEachBlock(unit, unit + 1, (_, _, column) -> {
                    if (column < firstOwn) {
                        reached.set(column);
                    }
                });
            }
        }
        // A slot that begins in an earlier task goes to the ghost entries as a whole, even if it ends in this task's
        // rows.
        for (int slot = matrix.slotsBefore(fromUnit); slot < matrix.slotsBefore(toUnit); slot++) {
            int column = matrix.slots.columns[slot];
            if (column < firstOwn) {
                reached.set(column, column + matrix.slots.height);
            }
        }
        int[] longRuns = IntStream.iterate(
                        reached.nextSetBit(0),
                        row -> row >= 0,
                        row -> reached.nextSetBit((row / LONG_RUN + 1) * LONG_RUN))
                .map(row -> row / LONG_RUN)
                .toArray();
        return (long) longRuns.length * LONG_RUN <= 2L * reached.cardinality()
                ? of(LONG_RUN, longRuns)
                : of(1, reached.stream().toArray());
    }

    /** Rounded up, so that no two tasks' ghost entries share a cache line. */
    int blockRows() {
        return Math.ceilDiv(runs.length * run, LONG_RUN) * LONG_RUN;
    }

    /** How many runs lie before a block row. */
    int runsBefore(int blockRow) {
        return Indices.countBelow(runs, blockRow / run);
    }

    /** Counted from the first ghost entry. */
    int ghostFor(int blockRow) {
        int page = blockRow / PAGE_ROWS;
        int own = run == 1 ? blockRow : blockRow / LONG_RUN;
        return Arrays.binarySearch(runs, firstOfPage[page], firstOfPage[page + 1], own) * run + blockRow - own * run;
    }
}
