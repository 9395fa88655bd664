package spmvm.input.stream;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers as C and Fortran write them. */
public final class Decimals {
    /** Fortran writes D for E, and drops the letter before an exponent of three digits. */
    private static final Pattern NUMBER =
            Pattern.compile("([-+]?(?:\\d++\\.?\\d*+|\\.\\d++))(?:[eEdD]([-+]?\\d++)|([-+]\\d{3}))?");

    private static final VarHandle EIGHT_BYTES =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    /** U+2212 as word processors and web pages have it, in UTF-8 that was read as Latin-1. */
    public static final String MINUS_SIGN = "\u00E2\u0088\u0092";

    private static final Pattern NOT_FINITE = Pattern.compile("(?i)(-|" + MINUS_SIGN + "|\\+?)(?:(inf|infinity)|nan)");

    private Decimals() {}

    /** Empty unless it names an infinity or NaN. */
    public static OptionalDouble parseNotFinite(String text) {
        Matcher name = NOT_FINITE.matcher(text);
        if (!name.matches()) {
            return OptionalDouble.empty();
        }
        double infinity = name.group(1).matches("\\+?") ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY;
        return OptionalDouble.of(name.group(2) == null ? Double.NaN : infinity);
    }

    /** A matrix's or a vector's value, which need not be finite. */
    public static OptionalDouble parseValue(String text) {
        OptionalDouble finite = parse(text);
        return finite.isPresent() ? finite : parseNotFinite(text);
    }

    /** Empty unless it is a number within the range of a double. */
    public static OptionalDouble parse(String text) {
        Matcher number = NUMBER.matcher(text.replace(MINUS_SIGN, "-"));
        if (!number.matches() || (number.group(3) != null && !number.group(1).contains("."))) {
            return OptionalDouble.empty();
        }
        double value = JavaDoubleParser.parseDouble(number.group(1) + "e"
                + Objects.requireNonNullElse(number.group(2), Objects.requireNonNullElse(number.group(3), "0")));
        return Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
    }

    /** The quick way for digits, a point and an exponent with e. It gives NaN for all else, which {@link #parse} may still take. */
    public static double parsePlain(byte[] bytes, int from, int to) {
        // The library would also take Java's suffixes, hexadecimal and names such as Infinity.
        boolean isHexadecimal = to - from > 2 && ((bytes[from + 1] | 0x20) == 'x' || (bytes[from + 2] | 0x20) == 'x');

        boolean isPlain = to > from && bytes[to - 1] <= '9' && bytes[from] <= '9' && !isHexadecimal;
        try {
            double value = isPlain ? JavaDoubleParser.parseDouble(bytes, from, to - from) : Double.NaN;
            return Double.isFinite(value) ? value : Double.NaN;
        } catch (NumberFormatException malformed) {
            return Double.NaN;
        }
    }

    /** Passes over digits eight at a time, and returns where fewer than eight may follow. A byte is a digit if its high half is 3, also after adding 6. */
    public static int afterRunsOfDigits(byte[] bytes, int from) {
        int at = from;
        for (; at + Long.BYTES <= bytes.length; at += Long.BYTES) {
            long eight = (long) EIGHT_BYTES.get(bytes, at);
            if (((eight & 0xF0F0F0F0F0F0F0F0L) | (((eight + 0x0606060606060606L) & 0xF0F0F0F0F0F0F0F0L) >>> 4))
                    != 0x3333333333333333L) {
                break;
            }
        }
        return at;
    }
}
