package spmvm.cpu.product;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Objects;
import spmvm.kernel.Operation;
import spmvm.matrix.Permutation;
import spmvm.matrix.Precision;

/** A kernel's x or y, and the way between it and a Java array in the caller's order. */
final class StoredVector {
    final MemorySegment array;
    final Permutation order;
    final Vectors.Spacing spacing;
    private final Precision precision;
    private final int width;
    private final MemorySegment afterMargin;

    /** For each of the caller's indices, its place. There is no such table if the vector is simply copied. */
    private final int[] places;

    StoredVector(MemorySegment array, Permutation order, Vectors.Spacing spacing, Operation operation) {
        this.array = array;
        this.order = order;
        this.spacing = spacing;
        precision = operation.precision();
        width = operation.width();
        afterMargin = array.asSlice((long) spacing.margin() * operation.rowBytes());
        places = new int[isInOrder() ? 0 : order.size()];
        Arrays.parallelSetAll(places, index -> spacing.placeOf(order.positionOf(index)));
    }

    /** Whether it holds the caller's elements side by side, in their order. */
    boolean isInOrder() {
        return order.isIdentity() && !spacing.hasGaps();
    }

    int[] places() {
        return places;
    }

    /** The rows of the whole array, with its margins and what the padding needs. */
    int length() {
        return (int) (array.byteSize() / width / precision.bytes());
    }

    double get(int position, int part) {
        return precision.load(array, (long) spacing.placeOf(position) * width + part);
    }

    void set(int position, int part, double value) {
        precision.store(array, (long) spacing.placeOf(position) * width + part, value);
    }

    /** Copies a share of a caller's vector in. Ranges that cover its indices copy all of it. */
    void copyFrom(double[] callers, int from, int to) {
        if (isInOrder()) {
            precision.store(callers, afterMargin, from * width, to * width);
        } else if (width > 1 || precision != Precision.DOUBLE) {
            for (int position = from; position < to; position++) {
                for (int part = 0; part < width; part++) {
                    set(position, part, callers[order.originalAt(position) * width + part]);
                }
            }
        } else if (spacing.hasGaps()) {
            scatter(callers, places, array, from, to);
        } else {
            gather(callers, order, afterMargin, from, to);
        }
    }

    /** Copies elements {@code [from, to)} of a caller's vector out. */
    void copyTo(double[] callers, int from, int to) {
        if (isInOrder()) {
            precision.load(afterMargin, callers, from * width, to * width);
        } else if (width > 1 || precision != Precision.DOUBLE) {
            for (int index = from; index < to; index++) {
                for (int part = 0; part < width; part++) {
                    callers[index * width + part] = precision.load(array, (long) places[index] * width + part);
                }
            }
        } else {
            gather(array, places, callers, from, to);
        }
    }

    // One vector of doubles is what solvers pass in every iteration, so it has loops of its own without branches.

    private static void scatter(double[] source, int[] places, MemorySegment target, int from, int to) {
        for (int index = from; index < to; index++) {
            target.setAtIndex(JAVA_DOUBLE, places[index], source[index]);
        }
    }

    private static void gather(double[] source, Permutation order, MemorySegment target, int from, int to) {
        for (int position = from; position < to; position++) {
            target.setAtIndex(JAVA_DOUBLE, position, source[order.originalAt(position)]);
        }
    }

    private static void gather(MemorySegment source, int[] places, double[] target, int from, int to) {
        for (int index = from; index < to; index++) {
            target[index] = source.getAtIndex(JAVA_DOUBLE, places[index]);
        }
    }

    /** Clears rows {@code [from, to)} of the whole array. */
    void clear(int from, int to) {
        long bytes = (long) width * precision.bytes();
        array.asSlice(from * bytes, (to - from) * bytes).fill((byte) 0);
    }

    /** The elements between the margins. */
    MemorySegment withoutMargins() {
        return afterMargin.asSlice(0, elementAt(order.size()) * precision.bytes());
    }

    /** Where the row for one of the caller's indices begins, counted from the margin. */
    long elementOf(int index) {
        return elementAt(order.positionOf(Objects.checkIndex(index, order.size())));
    }

    private long elementAt(int position) {
        return (long) (spacing.placeOf(position) - spacing.margin()) * width;
    }
}
