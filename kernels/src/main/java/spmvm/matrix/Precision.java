package spmvm.matrix;

import java.util.Locale;
import spmvm.support.Heap;
import spmvm.support.Parallel;

/** The floating-point type in which a kernel stores and multiplies values. Indices always take four bytes. */
public enum Precision {
    DOUBLE(Double.BYTES),
    SINGLE(Float.BYTES);

    private final int bytes;

    Precision(int bytes) {
        this.bytes = bytes;
    }

    public int bytes() {
        return bytes;
    }

    /** Whether a value is finite once it is rounded to this precision. */
    public boolean isFinite(double value) {
        return this == DOUBLE ? Double.isFinite(value) : Float.isFinite((float) value);
    }

    /** Rounds values to single precision. */
    public static float[] toFloats(double[] values) {
        Heap.require((long) Float.BYTES * values.length, "the single-precision copy");
        float[] floats = new float[values.length];
        Parallel.forRanges(values.length, (from, to) -> {
            for (int i = from; i < to; i++) {
                floats[i] = (float) values[i];
            }
        });
        return floats;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
