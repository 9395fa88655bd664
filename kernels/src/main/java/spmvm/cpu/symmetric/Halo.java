package spmvm.cpu.symmetric;

import java.util.BitSet;
import spmvm.support.Indices;

/**
 * The block rows of earlier tasks that one task's blocks and slots reach. The task has ghost entries for just these, behind
 * the ends of x and y. So it never writes to another's rows, and needs no more memory than it touches.
 *
 * @param run the block rows that get their ghost entries together
 * @param runs which runs these are, ascending
 */
record Halo(int run, int[] runs) {

    /** A run of this many block rows moves as whole vectors. It lies within one task. */
    private static final int LONG_RUN = SymmetricMatrix.WINDOW_STEP / 2;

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
        int[] longRuns = reached.stream().map(row -> row / LONG_RUN).distinct().toArray();
        return (long) longRuns.length * LONG_RUN <= 2L * reached.cardinality()
                ? new Halo(LONG_RUN, longRuns)
                : new Halo(1, reached.stream().toArray());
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
        return runsBefore(blockRow) * run + blockRow % run;
    }
}
