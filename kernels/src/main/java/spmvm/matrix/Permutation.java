package spmvm.matrix;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import spmvm.support.Heap;
import spmvm.support.KeySorter;
import spmvm.support.Parallel;

/** A reordering of rows or columns, between their original indices and their stored positions. */
public final class Permutation {
    private final int size;
    private final int @Nullable [] originals;
    private final int @Nullable [] positions;

    private Permutation(int size, int @Nullable [] originals, int @Nullable [] positions) {
        this.size = size;
        this.originals = originals;
        this.positions = positions;
    }

    /** Leaves every index in its place. */
    public static Permutation identity(int size) {
        return new Permutation(size, null, null);
    }

    /** Takes over an array that holds the original index of each position, each index once. */
    public static Permutation of(int[] originals) {
        if (IntStream.range(0, originals.length).allMatch(position -> originals[position] == position)) {
            return identity(originals.length);
        }
        int[] positions = new int[originals.length];
        Parallel.forRanges(originals.length, (from, to) -> {
            for (int position = from; position < to; position++) {
                positions[originals[position]] = position;
            }
        });
        Parallel.forRanges(originals.length, (from, to) -> {
            for (int position = from; position < to; position++) {
                if (positions[originals[position]] != position) {
                    throw new IllegalArgumentException("an index occurs twice");
                }
            }
        });
        return new Permutation(originals.length, originals, positions);
    }

    /** Sorts rows by descending length, stably, inside consecutive windows of {@code sigma} rows. */
    public static Permutation byRowLength(CrsMatrix matrix, int sigma) {
        int rows = matrix.rows();
        if (sigma < 1) {
            throw new IllegalArgumentException("sigma must be positive, not " + sigma);
        }
        if (sigma == 1) {
            return identity(rows);
        }
        Heap.require(24L * rows, "sorting the rows");
        int[] originals = new int[rows];
        int windows = Math.ceilDiv(rows, sigma);
        Parallel.forRanges(windows, (from, to) -> {
            KeySorter longestFirst = new KeySorter();
            for (int window = from; window < to; window++) {
                int first = window * sigma;
                int count = Math.min(sigma, rows - first);
                longestFirst.sort(count, i -> -matrix.rowLength(first + i));
                for (int i = 0; i < count; i++) {
                    originals[first + i] = first + longestFirst.positionAt(i);
                }
            }
        });
        return of(originals);
    }

    /** The number of indices. */
    public int size() {
        return size;
    }

    /** Whether it leaves every index in its place. */
    public boolean isIdentity() {
        return originals == null;
    }

    /** The original index that is stored at a position. */
    public int originalAt(int position) {
        return originals == null ? position : originals[position];
    }

    /** Where an original index is stored. */
    public int positionOf(int original) {
        return positions == null ? original : positions[original];
    }

    /**
     * The order that results if a matrix was renumbered before it was given this one.
     *
     * @param numbering of size 0 for none
     */
    public Permutation after(Permutation numbering) {
        if (numbering.size != 0 && numbering.size != size) {
            throw new IllegalArgumentException("the numbering has " + numbering.size + " indices, not " + size);
        }
        if (numbering.isIdentity()) {
            return this;
        }
        int[] both = new int[size];
        Arrays.parallelSetAll(both, position -> numbering.originalAt(originalAt(position)));
        return of(both);
    }

    /** Copies a vector from the original order into the stored one. */
    public void toStored(double[] original, double[] stored) {
        toStored(original, stored, 1);
    }

    /** Copies rows of {@code width} elements into the stored order. */
    public void toStored(double[] original, double[] stored, int width) {
        requireSize(original, width);
        for (int position = 0; position < size; position++) {
            for (int part = 0; part < width; part++) {
                stored[position * width + part] = original[originalAt(position) * width + part];
            }
        }
    }

    /** Copies a vector from the stored order into the original one. */
    public void toOriginal(double[] stored, double[] original) {
        toOriginal(stored, original, 1);
    }

    /** Copies rows of {@code width} elements into the original order. */
    public void toOriginal(double[] stored, double[] original, int width) {
        requireSize(original, width);
        for (int position = 0; position < size; position++) {
            for (int part = 0; part < width; part++) {
                original[originalAt(position) * width + part] = stored[position * width + part];
            }
        }
    }

    /** Throws {@link IllegalArgumentException} unless the vector has one element for each index. */
    public void requireSize(double[] vector) {
        requireSize(vector, 1);
    }

    /** The same check for a vector with {@code width} elements for each index. */
    public void requireSize(double[] vector, int width) {
        if (vector.length != (long) size * width) {
            throw new IllegalArgumentException(
                    "the vector has " + vector.length + " elements, not " + (long) size * width);
        }
    }
}
