package spmvm.cpu.product;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Plan;
import spmvm.kernel.Choices;
import spmvm.kernel.WorkPlan;
import spmvm.matrix.MemoryAccesses;
import spmvm.matrix.SparseMatrix;
import spmvm.support.Indices;

/**
 * Rows of a banded matrix gather from stretches of x that the rows before them have not used, in an order that no
 * prefetcher can follow. Where such misses set the pace, each stretch is read in order just before its first use.
 */
final class ReadAhead {
    private static final int LINES_PER_STRETCH = 16;
    private static final int STRETCH_BYTES = LINES_PER_STRETCH * TouchLoop.LINE_BYTES;

    /** A shorter x stays in the near caches from one product to the next. */
    private static final long SMALLEST_X_BYTES = 4 << 20;

    /** With more work than this for each line of x, its misses hardly matter. */
    private static final int MOST_WORK_PER_LINE = 200;

    /** A stretch that has not been used during this much work has left the near caches. */
    private static final int FORGOTTEN_AFTER_WORK = 1 << 18;

    /** A visit is worth reading ahead if it uses this many lines, and enough of them out of order. */
    private static final int FEWEST_LINES = 8;

    private static final int FEWEST_OUT_OF_ORDER = 3;

    /** Reading and multiplying alternate in steps that gather about this many bytes, which a near cache holds. */
    private static final int STEP_BYTES = 1 << 16;

    private final Arguments.Argument x;

    /** For each visit that is worth it, its first unit in the high half and its stretch in the low half, ascending. */
    private final long[] visits;

    private ReadAhead(Arguments.Argument x, long[] visits) {
        this.x = x;
        this.visits = visits;
    }

    /** Empty if it could not pay. Whether it does on this machine is left to a trial. */
    static Optional<ReadAhead> of(Placement placement, Vectors vectors) {
        SparseMatrix matrix = placement.matrix();
        Arguments.Argument x = vectors.arguments().get(Operand.X);
        long xBytes = (long) matrix.cols() * vectors.rowBytes();
        if (!x.array().isNative()
                || placement.foldsColumns()
                || xBytes < SMALLEST_X_BYTES
                || matrix.workBefore(matrix.units()) > MOST_WORK_PER_LINE * xBytes / TouchLoop.LINE_BYTES) {
            return Optional.empty();
        }
        if (!placement.options().choices().get(Choices.READ_AHEAD).orElse(true)) {
            // The record still says that it was switched off.
            return Optional.of(new ReadAhead(x, new long[0]));
        }
        long[] visits = placement.staticShares().parallelStream()
                .map(share -> new Visits(matrix, vectors.rowBytes()).worthwhile(share.fromUnit(), share.toUnit()))
                .flatMapToLong(Arrays::stream)
                .toArray();
        return visits.length == 0 ? Optional.empty() : Optional.of(new ReadAhead(x, visits));
    }

    /** The same calls, with the reading of each stretch before the first unit that uses it. */
    Units before(Units units) {
        return (from, to) -> {
            List<Plan.Call> calls = new ArrayList<>();
            int done = from;
            int next = Indices.firstWhere(visits.length, visit -> unitOf(visit) >= from);
            while (next < visits.length && unitOf(next) < to) {
                if (done < unitOf(next)) {
                    calls.addAll(units.calls(done, unitOf(next)));
                    done = unitOf(next);
                }
                int firstStretch = (int) visits[next++];
                while (next < visits.length && visits[next] == visits[next - 1] + 1) {
                    next++;
                }
                int endStretch = (int) visits[next - 1] + 1;
                calls.add(TouchLoop.over(x, firstStretch * LINES_PER_STRETCH, endStretch * LINES_PER_STRETCH));
            }
            calls.addAll(units.calls(done, to));
            return calls;
        };
    }

    private int unitOf(int visit) {
        return (int) (visits[visit] >> Integer.SIZE);
    }

    /** Follows the gathers of one thread's share. A visit to a stretch lasts until the stretch is forgotten. */
    private static final class Visits implements MemoryAccesses {
        private final SparseMatrix matrix;
        private final int rowBytes;
        private final int[] firstUnit;
        private final long[] lastWork;
        private final char[] usedLines;
        private final byte[] outOfOrder;
        private final LongStream.Builder worthwhile = LongStream.builder();
        private int unit;
        private long work;

        Visits(SparseMatrix matrix, int rowBytes) {
            this.matrix = matrix;
            this.rowBytes = rowBytes;
            int stretches = (int) ((long) matrix.cols() * rowBytes / STRETCH_BYTES);
            firstUnit = new int[stretches];
            lastWork = new long[stretches];
            usedLines = new char[stretches];
            outOfOrder = new byte[stretches];
        }

        long[] worthwhile(int from, int to) {
            int step = WorkPlan.unitsFor(matrix, Math.ceilDiv(STEP_BYTES, rowBytes));
            for (unit = from; unit < to; unit += step) {
                work = matrix.workBefore(unit);
                matrix.replay(unit, Math.min(to, unit + step), this);
            }
            IntStream.range(0, usedLines.length).forEach(this::endVisit);
            return worthwhile.build().sorted().toArray();
        }

        @Override
        public void gatherX(int[] columns, int first, int count) {
            for (int i = first; i < first + count; i++) {
                long start = (long) columns[i] * rowBytes;
                for (long line = start / TouchLoop.LINE_BYTES;
                        line * TouchLoop.LINE_BYTES < start + rowBytes && line / LINES_PER_STRETCH < usedLines.length;
                        line++) {
                    use((int) (line / LINES_PER_STRETCH), 1 << (line % LINES_PER_STRETCH));
                }
            }
        }

        private void use(int stretch, int lineBit) {
            if (usedLines[stretch] == 0 || work - lastWork[stretch] > FORGOTTEN_AFTER_WORK) {
                endVisit(stretch);
                firstUnit[stretch] = unit;
            }
            lastWork[stretch] = work;
            if ((usedLines[stretch] & lineBit) == 0) {
                outOfOrder[stretch] += (byte) (usedLines[stretch] > lineBit ? 1 : 0);
                usedLines[stretch] |= (char) lineBit;
            }
        }

        private void endVisit(int stretch) {
            if (Integer.bitCount(usedLines[stretch]) >= FEWEST_LINES && outOfOrder[stretch] >= FEWEST_OUT_OF_ORDER) {
                worthwhile.add((long) firstUnit[stretch] << Integer.SIZE | stretch);
            }
            usedLines[stretch] = 0;
            outOfOrder[stretch] = 0;
        }

        @Override
        public void readX(int first, int count) {}
    }
}
