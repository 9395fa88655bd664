package spmvm.packed;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_SHORT;

import java.lang.foreign.MemorySegment;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import spmvm.cpu.loop.Elements;
import spmvm.cpu.product.PaddingGuard;
import spmvm.cpu.product.Placement;
import spmvm.cpu.product.ValueSource;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.support.Sampling;

/** How a packed chunk stores its values. Each form gives back exactly the values that it was given. */
public enum ValueForm {
    /** One value for all lanes of a slot. */
    PER_SLOT("const-", Elements.VALUES),
    /** Whole numbers of 8 bits. None is 0, which stands for padding. */
    BYTES("int8-", Elements.INT8_VALUES),
    /** Each lane's entries have one value, which is stored once. A byte for each place tells entries from padding. */
    PER_LANE("row-", Elements.INT8_VALUES),
    /** Whole numbers of 16 bits, likewise without 0. */
    SHORTS("int16-", Elements.INT16_VALUES),
    FLOATS("float-", Elements.FLOAT_VALUES),
    /** In the product's precision. */
    FULL("", Elements.VALUES);

    /** From the fewest bytes to the most. */
    static final List<ValueForm> ALL = List.of(values());

    private static final int SAMPLED_ROWS = 256;

    public final String prefix;
    public final Elements elements;

    ValueForm(String prefix, Elements elements) {
        this.prefix = prefix;
        this.elements = elements;
    }

    @SuppressWarnings("EnumOrdinal") // The order of the forms is that of their bytes, and no bit is ever stored.
    int bit() {
        return 1 << ordinal();
    }

    /** The {@link #bit}s of the forms that hold this value whatever its neighbours are. */
    public static int holding(double value) {
        if ((float) value != value) {
            return FULL.bit();
        }
        int whole = value == 0 || (short) value != value
                ? 0
                : (byte) value != value ? SHORTS.bit() : SHORTS.bit() | BYTES.bit();
        return whole | FLOATS.bit() | FULL.bit();
    }

    /** The one with the fewest bytes among some {@link #holding} bits. */
    public static ValueForm narrowestOf(int forms) {
        return ALL.get(Integer.numberOfTrailingZeros(forms & ~PER_SLOT.bit()));
    }

    /** The form that most of a matrix's padded chunks will have, from a sample of its rows. */
    static ValueForm usualIn(CrsMatrix matrix, EntryValues values, PackTarget target) {
        if (target.changingValues()) {
            return FULL;
        }
        int[] entries = new int[ALL.size()];
        for (int row : Sampling.spreadOver(matrix.rows(), SAMPLED_ROWS)) {
            int first = matrix.rowStart()[row];
            int count = Math.min(matrix.rowLength(row), SAMPLED_ROWS);
            int forms = ~PER_SLOT.bit();
            for (int entry = first; entry < first + count; entry++) {
                forms &= holding(values.at(entry)) | (values.at(entry) == values.at(first) ? PER_LANE.bit() : 0);
            }
            entries[Integer.numberOfTrailingZeros(forms)] += count;
        }
        return Collections.max(ALL.reversed(), Comparator.comparingInt(form -> entries[ALL.indexOf(form)]));
    }

    /** The bytes of one stored value, if full ones have this precision. */
    public int bytes(Precision full) {
        return switch (this) {
            case BYTES, PER_LANE -> Byte.BYTES;
            case SHORTS -> Short.BYTES;
            case FLOATS -> Float.BYTES;
            case PER_SLOT, FULL -> full.bytes();
        };
    }

    /** Writes values to an array of this form. */
    public Placement.Initializer writing(ValueSource values, Precision full) {
        return (array, first, end) -> values.write(
                first,
                end,
                (shift, buffer, from, to) -> store(buffer, full, array.asSlice((long) shift * bytes(full)), from, to));
    }

    /** Stores elements {@code [from, to)} of the values at the same indices of an array of this form. */
    public void store(double[] values, Precision full, MemorySegment array, int from, int to) {
        switch (this) {
            case PER_SLOT, FULL -> full.store(values, array, from, to);
            case FLOATS -> Precision.SINGLE.store(values, array, from, to);
            case SHORTS -> {
                for (int i = from; i < to; i++) {
                    array.setAtIndex(JAVA_SHORT, i, (short) values[i]);
                }
            }
            case BYTES -> {
                for (int i = from; i < to; i++) {
                    array.set(JAVA_BYTE, i, (byte) values[i]);
                }
            }
            case PER_LANE -> {
                for (int i = from; i < to; i++) {
                    array.set(JAVA_BYTE, i, (byte) (PaddingGuard.isPadding(values[i]) ? 0 : 1));
                }
            }
        }
    }
}
