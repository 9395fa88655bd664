package spmvm.input.market;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.util.OptionalDouble;
import spmvm.input.stream.Decimals;
import spmvm.input.stream.LineBlocks;
import spmvm.input.stream.Streams;
import spmvm.input.stream.TextLines;

/** Parses blocks of entry lines straight from their bytes. Each thread has its own. */
final class BlockParser {
    private static final int MAX_EXACT_DIGITS = 15;

    /** A bad line. Its number in the file is known only once the blocks before it have been counted. */
    static final class BadLine extends Exception {
        BadLine(String cause) {
            super(cause, null, false, false);
        }
    }

    private byte[] block = {};
    /** The last block's entries, with lines counted from 1 within it. An array's are not yet placed. */
    final Entries entries;
    /** The number of lines in the last block, or the number of its bad line. */
    int lines;

    private final Header header;
    private final int indices;
    private final int numbers;
    private int at;

    BlockParser(Header header) {
        this.header = header;
        entries = new Entries(1024, true, header.keepsImaginary());
        indices = header.indices();
        numbers = header.field().numbers();
    }

    void parse(byte[] bytes, int length) throws BadLine {
        block = bytes;
        try {
            parseLines(length);
        } catch (BadLine bad) {
            // No-break spaces are too rare to look for in every block.
            byte[] plain = Streams.withPlainSpaces(new String(block, 0, Math.max(0, length), ISO_8859_1))
                    .getBytes(ISO_8859_1);
            System.arraycopy(plain, 0, block, 0, plain.length);
            parseLines(length < 0 ? length : plain.length);
        }
    }

    private void parseLines(int length) throws BadLine {
        entries.count = 0;
        lines = 0;
        if (length == LineBlocks.LINE_TOO_LONG) {
            lines = 1;
            throw new BadLine(TextLines.TOO_LONG);
        }
        for (at = 0; at < length; at++) {
            lines++;
            byte first = skipBlanks();
            if (first == '%') {
                while (block[at] != '\n') {
                    at++;
                }
            } else if (first != '\n') {
                parseEntry();
            }
        }
    }

    private void parseEntry() throws BadLine {
        int row = indices > 0 ? index("row", header.rows()) : 0;
        int column = indices > 1 ? index("column", header.cols()) : 0;
        double value = numbers > 0 ? number("value") : 1;
        double imaginary = numbers > 1 ? number("imaginary part") : 0;
        if (skipBlanks() != '\n') {
            throw new BadLine("extra field " + Streams.quote(token(at)) + ": " + fieldsExpected());
        }
        if (indices > 1 && row == column && value != 0 && header.skew()) {
            throw new BadLine("a skew-symmetric matrix has zeros on its diagonal, but this entry is " + value);
        }
        entries.add(row, column, value, imaginary, lines);
    }

    private byte skipBlanks() {
        int position = at;
        while (block[position] == ' ' || block[position] == '\t' || block[position] == '\r') {
            position++;
        }
        at = position;
        return block[position];
    }

    private static boolean endsField(byte next) {
        return next == ' ' || next == '\n' || next == '\t' || next == '\r';
    }

    private int index(String what, int limit) throws BadLine {
        int position = skipBlanks() == '+' ? at + 1 : at;
        long index = 0;
        for (int digit = block[position] - '0';
                digit >= 0 && digit <= 9 && index <= limit;
                digit = block[++position] - '0') {
            index = index * 10 + digit;
        }
        if (index < 1 || index > limit || !endsField(block[position])) {
            throw badIndex(what, limit);
        }
        at = position;
        return (int) index - 1;
    }

    private BadLine badIndex(String what, int limit) {
        String text = token(at);
        if (text.isEmpty()) {
            return missing(what + " index");
        }
        String index = what + " index " + Streams.quote(text);
        if (text.matches("0+")) {
            return new BadLine(index + ": the file looks 0-based, but Matrix Market indices begin at 1");
        }
        return new BadLine(
                index + (text.matches("[-+]?\\d+") ? " is out of range 1.." + limit : " is not a whole number"));
    }

    private double number(String what) throws BadLine {
        boolean negative = skipBlanks() == '-';
        int start = at;
        int digitsStart = negative ? start + 1 : start;
        int end = digitsStart;
        long whole = 0;
        for (int digit = block[end] - '0'; digit >= 0 && digit <= 9; digit = block[++end] - '0') {
            whole = whole * 10 + digit;
        }
        if (endsField(block[end]) && end > digitsStart && end - digitsStart <= MAX_EXACT_DIGITS) {
            at = end;
            return negative ? -(double) whole : (double) whole;
        }
        // Only these bytes go to the library, which would also take Java's suffixes and hexadecimal.
        end += block[end] == '.' ? 1 : 0;
        end = Decimals.afterRunsOfDigits(block, end);
        while ((block[end] >= '+' && block[end] <= '9') || (block[end] | 0x20) == 'e') {
            end++;
        }
        if (!endsField(block[end]) || end == start) {
            return unusualNumber(what);
        }
        return decimal(block, start, end - start, what);
    }

    private double unusualNumber(String what) throws BadLine {
        String text = token(at);
        if (text.isEmpty()) {
            throw missing(what);
        }
        OptionalDouble value =
                text.contains(Decimals.MINUS_SIGN) ? Decimals.parseValue(text) : Decimals.parseNotFinite(text);
        if (value.isPresent()) {
            at += text.length();
            return value.getAsDouble();
        }
        byte[] fortran = text.getBytes(ISO_8859_1);
        for (int i = 0; i < fortran.length; i++) {
            if (fortran[i] == 'D' || fortran[i] == 'd') {
                fortran[i] = 'e';
            } else if (fortran[i] < '+' || fortran[i] > '9') {
                throw notANumber(what);
            }
        }
        return decimal(fortran, 0, fortran.length, what);
    }

    private double decimal(byte[] bytes, int start, int length, String what) throws BadLine {
        double value;
        try {
            value = JavaDoubleParser.parseDouble(bytes, start, length);
        } catch (NumberFormatException malformed) {
            value = Decimals.parse(new String(bytes, start, length, ISO_8859_1)).orElseThrow(() -> notANumber(what));
        }
        if (Double.isInfinite(value)) {
            throw new BadLine("the " + what + " " + Streams.quote(token(at)) + " is beyond the range of a double");
        }
        at += length;
        return value;
    }

    private BadLine notANumber(String what) {
        String text = token(at);
        boolean comma = text.matches("[-+]?[\\d.]*,\\d+([eEdD][-+]?\\d+)?");
        return new BadLine("the " + what + " " + Streams.quote(text)
                + (comma ? " has a decimal comma, where Matrix Market needs a point" : " is not a number"));
    }

    private BadLine missing(String what) {
        return new BadLine("the " + what + " is missing: " + fieldsExpected());
    }

    private String fieldsExpected() {
        return "under this banner an entry has " + (indices + numbers)
                + (indices + numbers == 1 ? " field" : " fields");
    }

    private String token(int start) {
        int end = start;
        while (!endsField(block[end])) {
            end++;
        }
        return new String(block, start, end - start, ISO_8859_1);
    }
}
