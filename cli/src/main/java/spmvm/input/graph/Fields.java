package spmvm.input.graph;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import spmvm.input.stream.Decimals;

/** Cuts one line into fields, straight from its bytes. Each thread needs its own. */
public final class Fields {
    /** The separator that stands for any run of blanks and tabs. */
    public static final char BLANKS = ' ';

    static final String SEPARATORS = " ,;|\t";

    /** What {@link #wholes} has for any other field. */
    static final long NOT_WHOLE = -1;

    private static final int SAFE_DIGITS = 18;

    int count;
    int[] starts = new int[8];
    int[] ends = new int[8];

    /** The value of each field that is only digits. */
    long[] wholes = new long[8];

    /** The fields of a line, without their quotes. */
    public static List<String> of(String line, char separator) {
        byte[] bytes = (line + "\n").getBytes(ISO_8859_1);
        Fields fields = new Fields();
        fields.split(bytes, 0, separator);
        return IntStream.range(0, fields.count)
                .mapToObj(field -> fields.text(bytes, field))
                .toList();
    }

    /** The separator by which most fields of a line are numbers, or else by which it has most fields. */
    public static char separatorOf(String line) {
        Comparator<Character> byNumbers = Comparator.comparingLong(separator ->
                of(line, separator).stream().filter(Fields::isNumber).count());
        Comparator<Character> byFields = Comparator.comparingInt(separator ->
                separator == BLANKS ? 2 : Math.min(3, 2 * of(line, separator).size() - 1));
        return SEPARATORS
                .chars()
                .mapToObj(separator -> (char) separator)
                .max(byNumbers.thenComparing(byFields))
                .orElseThrow();
    }

    public static boolean isNumber(String field) {
        return Decimals.parse(field).isPresent();
    }

    /** Negative unless the field is a whole number from 0 on. NumPy and MATLAB write those as {@code 1.0e+00}. */
    public static long whole(String field) {
        try {
            return Math.max(NOT_WHOLE, Long.parseLong(field));
        } catch (NumberFormatException notPlain) {
            return whole(Decimals.parse(field).orElse(NOT_WHOLE));
        }
    }

    static long whole(double number) {
        return number >= 0 && number < 0x1p53 && number == Math.rint(number) ? (long) number : NOT_WHOLE;
    }

    String text(byte[] bytes, int field) {
        return new String(bytes, starts[field], ends[field] - starts[field], ISO_8859_1);
    }

    /** The two bytes beyond ASCII are those of a no-break space, as web pages have it. */
    private static boolean isBlank(byte next, char separator) {
        return next == ' '
                || next == '\r'
                || (next == '\t' && separator != '\t')
                || next == (byte) 0xC2
                || next == (byte) 0xA0;
    }

    /** Returns the position of the line's end. A {@code #} begins a remark, and networkx's braces are one field. */
    int split(byte[] bytes, int from, char separator) {
        count = 0;
        int at = from;
        while (true) {
            while (isBlank(bytes[at], separator)) {
                at++;
            }
            boolean isRemark = bytes[at] == '#' && (count == 0 || separator == BLANKS || bytes[at - 1] == ' ');

            if (isRemark || (bytes[at] == '\n' && (separator == BLANKS || count == 0))) {
                break;
            }
            at = takeField(bytes, at, separator);
            if (separator != BLANKS) {
                while (isBlank(bytes[at], separator)) {
                    at++;
                }
                if (bytes[at] != separator) {
                    break;
                }
                at++;
            }
        }
        while (bytes[at] != '\n') {
            at++;
        }
        return at;
    }

    private int takeField(byte[] bytes, int start, char separator) {
        if (count == starts.length) {
            starts = Arrays.copyOf(starts, 2 * count);
            ends = Arrays.copyOf(ends, 2 * count);
            wholes = Arrays.copyOf(wholes, 2 * count);
        }
        int at = start;
        long whole = 0;
        for (int digit = bytes[at] - '0'; digit >= 0 && digit <= 9; digit = bytes[++at] - '0') {
            whole = 10 * whole + digit;
        }
        int digitsEnd = at;
        if (bytes[start] == '"' || bytes[start] == '{') {
            return takeEnclosed(bytes, start, separator);
        }
        if (bytes[at] == '-' || bytes[at] == '.') {
            at = Decimals.afterRunsOfDigits(bytes, at + (bytes[at + 1] == '0' && bytes[at + 2] == '.' ? 3 : 1));
        }

        if (separator == BLANKS) {
            while ((bytes[at] > ' ' && bytes[at] != '#')
                    || (bytes[at] < 0 && at > digitsEnd && !Character.isDigit(bytes[at - 1]))
                    || (at == start && bytes[at] != '\n')) {
                at++;
            }
        } else {
            while (bytes[at] != separator && bytes[at] != '\n' && !(bytes[at] == '#' && bytes[at - 1] == ' ')) {
                at++;
            }
        }
        int end = at;
        while (end > start && isBlank(bytes[end - 1], separator)) {
            end--;
        }
        starts[count] = start;
        ends[count] = end;
        wholes[count++] = end == digitsEnd && end > start && end - start <= SAFE_DIGITS ? whole : NOT_WHOLE;
        return at;
    }

    /** Within quotes, a quote is doubled. Braces reach to the end of the line, and stay part of their field. */
    private int takeEnclosed(byte[] bytes, int start, char separator) {
        boolean quoted = bytes[start] == '"';
        int at = start + 1;
        for (boolean inside = true;
                bytes[at] != '\n' && (inside || (bytes[at] != separator && !isBlank(bytes[at], separator)));
                at++) {
            inside ^= quoted && bytes[at] == '"';
        }
        starts[count] = quoted ? start + 1 : start;
        ends[count] = quoted && at - 1 > start && bytes[at - 1] == '"' ? at - 1 : at;
        wholes[count++] = NOT_WHOLE;
        return at;
    }
}
