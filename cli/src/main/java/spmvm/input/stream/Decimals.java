package spmvm.input.stream;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers as C and Fortran write them. */
public final class Decimals {
    /** Fortran writes D for E, and drops the letter before an exponent of three digits. */
    private static final Pattern NUMBER =
            Pattern.compile("([-+]?(?:\\d++\\.?\\d*+|\\.\\d++))(?:[eEdD]([-+]?\\d++)|([-+]\\d{3}))?");

    private Decimals() {}

    /** Empty unless it is a number within the range of a double. */
    public static OptionalDouble parse(String text) {
        Matcher number = NUMBER.matcher(text);
        if (!number.matches() || (number.group(3) != null && !number.group(1).contains("."))) {
            return OptionalDouble.empty();
        }
        double value = JavaDoubleParser.parseDouble(number.group(1) + "e"
                + Objects.requireNonNullElse(number.group(2), Objects.requireNonNullElse(number.group(3), "0")));
        return Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
    }
}
