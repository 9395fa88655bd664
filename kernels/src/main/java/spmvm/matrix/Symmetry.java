package spmvm.matrix;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import spmvm.support.Heap;
import spmvm.support.Parallel;
import spmvm.support.Sampling;

/** Whether a matrix equals its transpose, value for value or to rounding. */
public final class Symmetry {
    private Symmetry() {}

    /** A row may change by this share of its Σ|a| if the matrix is to count as symmetric to rounding. */
    public static final double ROUNDING = 4 * Math.ulp(1.0);

    private static final int SAMPLED_ROWS = 64;

    /**
     * How much the matrix changes if its lower triangle is mirrored: the greatest Σ|a − s| / Σ|a| of a row. It is empty if
     * that exceeds {@link #ROUNDING}, or the matrix is not square. Imaginary parts do not count.
     */
    public static OptionalDouble asymmetry(CrsMatrix matrix) {
        if (matrix.rows() != matrix.cols()) {
            return OptionalDouble.empty();
        }
        boolean seemsExact = IntStream.of(Sampling.spreadOver(matrix.rows(), SAMPLED_ROWS))
                .allMatch(row -> firstUnmatched(matrix, row) < 0);
        if (seemsExact && trianglesHashAlike(matrix)) {
            return OptionalDouble.of(0);
        }
        Heap.require(20L * matrix.rows() + matrix.nnz(), "checking the symmetry");
        double greatest = new Mirror(matrix).greatestChange();
        return greatest <= ROUNDING ? OptionalDouble.of(greatest) : OptionalDouble.empty();
    }

    /**
     * Looking each entry's image up misses the cache, while a hash streams. Its salt is new each time, so triangles that
     * differ pass with a chance of about 2⁻⁶⁴ whatever the matrix is.
     */
    private static boolean trianglesHashAlike(CrsMatrix matrix) {
        long salt = new SplittableRandom().nextLong();
        int[] start = matrix.rowStart();
        int[] columns = matrix.columns();
        double[] values = matrix.values();
        LongAdder difference = new LongAdder();
        Parallel.forRanges(matrix.rows(), (from, to) -> {
            long sum = 0;
            for (int row = from; row < to; row++) {
                for (int entry = start[row]; entry < start[row + 1]; entry++) {
                    long column = columns[entry];
                    // Neither the sum nor the distance of the indices changes with their order.
                    long place = (column + row) << Integer.SIZE | Math.abs(column - row);
                    long hash = mix(mix(place + salt) + Double.doubleToRawLongBits(values[entry]));
                    // A NaN equals nothing, so its hash must not cancel.
                    sum += (Double.isNaN(values[entry]) && column != row ? 1 : Long.signum(column - row)) * hash;
                }
            }
            difference.add(sum);
        });
        return difference.sum() == 0;
    }

    /** The finaliser of SplitMix64. */
    private static long mix(long bits) {
        long mixed = (bits ^ bits >>> 30) * 0xBF58476D1CE4E5B9L;
        mixed = (mixed ^ mixed >>> 27) * 0x94D049BB133111EBL;
        return mixed ^ mixed >>> 31;
    }

    /** Sums up, for each row, what mirroring the lower triangle changes above the diagonal. */
    private static final class Mirror {
        private static final int STRETCH = 4096;
        private static final VarHandle SUMS = MethodHandles.arrayElementVarHandle(double[].class);

        private final int[] start;
        private final int[] columns;
        private final double[] values;
        private final double[] change;
        private final double[] size;
        /** For each row, the entry that will probably be met next as an image. Threads may race on it, since it is only a guess. */
        private final int[] next;

        /** For each entry, whether it is the image of another, or does not lie below the diagonal. */
        private final boolean[] isCompared;

        private volatile boolean exceeded;

        Mirror(CrsMatrix matrix) {
            start = matrix.rowStart();
            columns = matrix.columns();
            values = matrix.values();
            change = new double[matrix.rows()];
            size = new double[matrix.rows()];
            next = new int[matrix.rows()];
            Arrays.fill(next, -1);
            isCompared = new boolean[matrix.nnz()];
        }

        /** As a share of the row's size. It is NaN once any row is known to change by more than rounding. */
        double greatestChange() {
            Parallel.forRanges(change.length, this::compareUpper);
            Parallel.forRanges(isCompared.length, this::addUnmatchedLower);
            return exceeded
                    ? Double.NaN
                    : IntStream.range(0, change.length)
                            .parallel()
                            .mapToDouble(this::share)
                            .max()
                            .orElse(0);
        }

        /** The value at the image of a place, or 0. Descending rows meet the entries of another row in order, so a search is seldom needed. */
        private double imageOf(int row, int column) {
            int image = next[column];
            if (image < start[column] || columns[image] != row) {
                image = Arrays.binarySearch(columns, start[column], start[column + 1], row);
                if (image < 0) {
                    return 0;
                }
            }
            next[column] = image - 1;
            isCompared[image] = true;
            return values[image];
        }

        /** It goes upwards, so that the images lie in rows that have just been read, and are still in the cache. */
        private void compareUpper(int from, int to) {
            for (int row = to - 1; row >= from && !exceeded; row--) {
                compareRow(row);
                if (!(share(row) <= ROUNDING)) {
                    exceeded = true;
                }
            }
        }

        private void compareRow(int row) {
            double rowChange = 0;
            double rowSize = 0;
            int first = start[row];
            int entry = start[row + 1] - 1;
            for (; entry >= first && columns[entry] >= row; entry--) {
                rowSize += Math.abs(values[entry]);
                isCompared[entry] = true;
                if (columns[entry] > row) {
                    double mirrored = imageOf(row, columns[entry]);
                    double difference = Math.abs(values[entry] - mirrored);
                    // Equal infinities have a difference of NaN.
                    rowChange += Double.isNaN(difference) && mirrored == values[entry] ? 0 : difference;
                }
            }
            next[row] = entry;
            for (; entry >= first; entry--) {
                rowSize += Math.abs(values[entry]);
            }
            change[row] = rowChange;
            size[row] = rowSize;
        }

        /** Such entries are rare, so they are found by comparing whole stretches. */
        private void addUnmatchedLower(int from, int to) {
            boolean[] allCompared = new boolean[STRETCH];
            Arrays.fill(allCompared, true);
            for (int entry = from; entry < to && !exceeded; ) {
                int count = Math.min(STRETCH, to - entry);
                int unmatched = Arrays.mismatch(isCompared, entry, entry + count, allCompared, 0, count);
                entry += unmatched < 0 ? count : unmatched + 1;
                if (unmatched >= 0) {
                    double _ = (double) SUMS.getAndAdd(change, columns[entry - 1], Math.abs(values[entry - 1]));
                }
            }
        }

        private double share(int row) {
            if (change[row] == 0) {
                return 0;
            }
            return Double.isFinite(size[row]) ? change[row] / size[row] : Double.POSITIVE_INFINITY;
        }
    }

    /** Why the matrix is not symmetric; empty if it is. */
    public static Optional<String> findBreach(CrsMatrix matrix) {
        if (matrix.rows() != matrix.cols()) {
            return Optional.of("it is " + matrix.rows() + " x " + matrix.cols());
        }
        return IntStream.range(0, matrix.rows())
                .parallel()
                .filter(row -> firstUnmatched(matrix, row) >= 0)
                .boxed()
                .findFirst()
                .map(row -> {
                    int column = matrix.columns()[firstUnmatched(matrix, row)] + 1;
                    return "entry (" + (row + 1) + "," + column + ") has no equal at (" + column + "," + (row + 1)
                            + ")";
                });
    }

    private static int firstUnmatched(CrsMatrix matrix, int row) {
        int[] start = matrix.rowStart();
        double[] imaginary = matrix.imaginary().orElse(null);
        for (int entry = start[row]; entry < start[row + 1]; entry++) {
            int column = matrix.columns()[entry];
            int image = Arrays.binarySearch(matrix.columns(), start[column], start[column + 1], row);
            if (image < 0
                    || matrix.values()[image] != matrix.values()[entry]
                    || (imaginary != null && imaginary[image] != imaginary[entry])) {
                return entry;
            }
        }
        return -1;
    }

    /** The entries on and below the diagonal, of a real matrix. */
    public static CrsMatrix lowerTriangle(CrsMatrix matrix) {
        int[] all = IntStream.range(0, matrix.rows()).toArray();

        return matrix.withValues(matrix.values())
                .selected(all, matrix.cols(), (row, column) -> column <= row ? column : -1);
    }
}
