package spmvm.machine.model;

import java.util.Arrays;
import spmvm.kernel.Operation;
import spmvm.kernel.WorkPlan;
import spmvm.matrix.MemoryAccesses;
import spmvm.matrix.SparseMatrix;
import spmvm.support.Parallel;

/** How many rows of X and of Y a product touches at all, and the bytes of the cache lines that they lie in. */
record Footprint(long rows, long cols, long lineBytes) {
    /** Of some of a plan's tasks. */
    static Footprint of(SparseMatrix matrix, Operation operation, WorkPlan plan, int... tasks) {
        Marks marks = new Marks(new boolean[matrix.cols()], new boolean[matrix.rows()]);
        Arrays.stream(tasks).parallel().forEach(task -> {
            int first = plan.start(task);
            Parallel.forRanges(
                    plan.start(task + 1) - first, (from, to) -> matrix.replay(first + from, first + to, marks));
        });
        return new Footprint(
                count(marks.y, 1), count(marks.x, 1), lineBytes(marks.x, operation) + lineBytes(marks.y, operation));
    }

    private static long lineBytes(boolean[] touched, Operation operation) {
        int perLine = Math.max(1, SampledCache.LINE_BYTES / operation.rowBytes());
        return Math.min(touched.length, count(touched, perLine) * perLine) * operation.rowBytes();
    }

    /** Counts the groups of {@code group} consecutive elements in which any is touched. */
    private static long count(boolean[] touched, int group) {
        long groups = 0;
        for (int first = 0; first < touched.length; first += group) {
            boolean any = false;
            for (int i = first, end = Math.min(touched.length, first + group); i < end && !any; i++) {
                any = touched[i];
            }
            groups += any ? 1 : 0;
        }
        return groups;
    }

    /** Threads only ever set marks, so they need no locks. Padding lies past the ends, and is left out. */
    private record Marks(boolean[] x, boolean[] y) implements MemoryAccesses {

        @Override
        public void gatherX(int[] columns, int first, int count) {
            for (int i = first; i < first + count; i++) {
                if (columns[i] < x.length && !x[columns[i]]) {
                    x[columns[i]] = true;
                }
            }
        }

        @Override
        public void readX(int first, int count) {
            mark(x, first, count);
        }

        @Override
        public void updateY(int first, int count) {
            mark(y, first, count);
        }

        private static void mark(boolean[] touched, int first, int count) {
            Arrays.fill(
                    touched,
                    Math.min(first, touched.length),
                    (int) Math.min((long) first + count, touched.length),
                    true);
        }
    }
}
