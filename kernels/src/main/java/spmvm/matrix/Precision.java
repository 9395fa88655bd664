package spmvm.matrix;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT;

import java.lang.foreign.MemorySegment;
import java.util.Locale;
import java.util.Optional;
import spmvm.support.Heap;
import spmvm.support.Parallel;

/** The floating-point type in which a kernel stores and multiplies values. Indices always take four bytes. */
public enum Precision {
    /** 64 bits. */
    DOUBLE(Double.BYTES, "double", Math.ulp(1.0), Double.MIN_NORMAL),
    /** 32 bits. */
    SINGLE(Float.BYTES, "float", Math.ulp(1.0f), Float.MIN_NORMAL);

    private final int bytes;
    private final String cType;
    private final double epsilon;
    private final double smallestNormal;

    Precision(int bytes, String cType, double epsilon, double smallestNormal) {
        this.bytes = bytes;
        this.cType = cType;
        this.epsilon = epsilon;
        this.smallestNormal = smallestNormal;
    }

    /** The size of one number. */
    public int bytes() {
        return bytes;
    }

    /** The name of the type in C and OpenCL C. */
    public String cType() {
        return cType;
    }

    /** The distance from 1 to the next larger number. */
    public double epsilon() {
        return epsilon;
    }

    /** Numbers below this size are subnormal. */
    public double smallestNormal() {
        return smallestNormal;
    }

    /** The most that underflow can take from a product of two doubles, of which neither exceeds {@code largestFactor}. */
    public double underflowError(double largestFactor) {
        return this == DOUBLE ? smallestNormal + Double.MIN_VALUE * largestFactor : smallestNormal * largestFactor;
    }

    /** The type in which a mixed product of this precision stores the matrix, if there is one. */
    public Optional<Precision> narrower() {
        return this == DOUBLE ? Optional.of(SINGLE) : Optional.empty();
    }

    /** The nearest number that this precision has. */
    public double round(double value) {
        return switch (this) {
            case DOUBLE -> value;
            case SINGLE -> (float) value;
        };
    }

    /** Whether a value is finite once it is rounded to this precision. */
    public boolean isFinite(double value) {
        return Double.isFinite(round(value));
    }

    /** Whether all of elements {@code [from, to)} are. */
    public boolean areFinite(double[] x, int from, int to) {
        int checked = from;
        if (this == DOUBLE) {
            // A finite sum has only finite terms, and adding is several times as fast as testing each.
            double sum = 0;
            int i = from;
            for (; i < to - 7; i += 8) {
                sum += ((x[i] + x[i + 1]) + (x[i + 2] + x[i + 3])) + ((x[i + 4] + x[i + 5]) + (x[i + 6] + x[i + 7]));
            }
            checked = Double.isFinite(sum) ? i : from;
        }
        while (checked < to && isFinite(x[checked])) {
            checked++;
        }
        return checked == to;
    }

    /** Reads an element of an array of this type. */
    public double load(MemorySegment array, long index) {
        return switch (this) {
            case DOUBLE -> array.getAtIndex(JAVA_DOUBLE, index);
            case SINGLE -> array.getAtIndex(JAVA_FLOAT, index);
        };
    }

    /** Writes an element of an array of this type. */
    public void store(MemorySegment array, long index, double value) {
        switch (this) {
            case DOUBLE -> array.setAtIndex(JAVA_DOUBLE, index, value);
            case SINGLE -> array.setAtIndex(JAVA_FLOAT, index, (float) value);
        }
    }

    /** Stores elements {@code [from, to)} of the source at the same indices of the array. */
    public void store(double[] source, MemorySegment array, int from, int to) {
        if (this == DOUBLE) {
            MemorySegment.copy(source, from, array, JAVA_DOUBLE, (long) bytes * from, to - from);
            return;
        }
        for (int i = from; i < to; i++) {
            store(array, i, source[i]);
        }
    }

    /** Loads elements {@code [from, to)} of the array into the same indices of the target. */
    public void load(MemorySegment array, double[] target, int from, int to) {
        if (this == DOUBLE) {
            MemorySegment.copy(array, JAVA_DOUBLE, (long) bytes * from, target, from, to - from);
            return;
        }
        for (int i = from; i < to; i++) {
            target[i] = load(array, i);
        }
    }

    /** A Java array of zeros of this type. */
    public MemorySegment newArray(int length) {
        Heap.require((long) bytes * length, "an array in " + this + " precision");
        return switch (this) {
            case DOUBLE -> MemorySegment.ofArray(new double[length]);
            case SINGLE -> MemorySegment.ofArray(new float[length]);
        };
    }

    /** The values as a Java array of this type. Doubles are not copied. */
    public MemorySegment arrayOf(double[] values) {
        if (this == DOUBLE) {
            return MemorySegment.ofArray(values);
        }
        MemorySegment array = newArray(values.length);
        Parallel.forRanges(values.length, (from, to) -> store(values, array, from, to));
        return array;
    }

    /** Rounds values to single precision. */
    public static float[] toFloats(double[] values) {
        return (float[]) SINGLE.arrayOf(values).heapBase().orElseThrow();
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
