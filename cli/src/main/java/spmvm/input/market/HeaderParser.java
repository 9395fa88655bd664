package spmvm.input.market;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import spmvm.input.stream.Decimals;
import spmvm.input.stream.Streams;
import spmvm.input.stream.TextLines;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Text;
import spmvm.matrix.CrsMatrix;
import spmvm.support.Heap;

/** Reads a stream up to the end of its size line. */
final class HeaderParser {
    private static final Pattern BANNER = Pattern.compile("%%?matrixmarket", Pattern.CASE_INSENSITIVE);

    private static final int MOST_TITLE_LINES = 1000;

    private final BufferedInputStream in;
    private final String name;
    private long line;
    private long bytes;

    private HeaderParser(BufferedInputStream in, String name) {
        this.in = in;
        this.name = name;
    }

    static Header parse(BufferedInputStream in, String name) throws IOException {
        return new HeaderParser(in, name).parse();
    }

    private Header parse() throws IOException {

        List<String> banner = findBanner();
        if (banner.size() != 5) {
            throw error("the banner has " + (banner.size() - 1)
                    + " words after %%MatrixMarket, and needs 4: object, format, field and symmetry");
        }
        boolean vector =
                choose("object", banner.get(1), List.of("matrix", "vector")).equals("vector");
        boolean coordinate =
                choose("format", banner.get(2), List.of("coordinate", "array")).equals("coordinate");
        Header.Field field = choose("field", banner.get(3), List.of(Header.Field.values()));
        Mirroring symmetry = choose("symmetry", banner.get(4), List.of(Mirroring.values()));
        if (vector && symmetry != Mirroring.GENERAL) {
            throw error("a vector cannot be " + symmetry);
        }
        if (!coordinate && field == Header.Field.PATTERN) {
            throw error("an array cannot be a pattern");
        }
        return parseSizes(vector, coordinate, field, symmetry);
    }

    /** A title or comments may stand above it, but no numbers. */
    private List<String> findBanner() throws IOException {
        List<String> first = nextFields(false, "the file is empty");
        long firstLine = line;
        List<String> fields = first;
        while (!BANNER.matcher(fields.getFirst()).matches()) {
            if (fields.stream().allMatch(field -> Decimals.parse(field).isPresent()) || line > MOST_TITLE_LINES) {
                throw InputException.at(
                        name,
                        firstLine,
                        "no Matrix Market banner: expected '%%MatrixMarket matrix coordinate real general' or the like, found "
                                + Streams.quote(String.join(" ", first)) + "; --read kind=edges reads bare entries");
            }
            fields = nextFields(false, "the file ends with no Matrix Market banner");
        }
        return fields;
    }

    private Header parseSizes(boolean vector, boolean coordinate, Header.Field field, Mirroring symmetry)
            throws IOException {
        List<String> sizes = nextFields(true, "the file ends before its size line");
        int expected = (vector ? 1 : 2) + (coordinate ? 1 : 0);
        // Lis adds two flags for the vectors that follow a matrix, and leaves out the count of a vector's entries.
        String flags = coordinate && !vector && sizes.size() == expected + 2 ? sizes.get(3) + sizes.get(4) : "";
        if (flags.matches("[01]{2}")) {
            sizes = sizes.subList(0, expected);
        } else if (coordinate && vector && sizes.size() == 1) {
            sizes = List.of(sizes.getFirst(), sizes.getFirst());
        }
        if (sizes.size() != expected) {
            throw error("the size line has " + sizes.size() + " fields, and needs " + expected + ": "
                    + (vector ? "length" : "rows, columns") + (coordinate ? ", entries" : ""));
        }
        long rows = size(sizes.get(0), "rows", CrsMatrix.MAX_DIMENSION);
        long cols = vector ? 1 : size(sizes.get(1), "columns", CrsMatrix.MAX_DIMENSION);
        if (symmetry != Mirroring.GENERAL && rows != cols) {
            throw error("a " + symmetry + " matrix must be square, and this one is " + rows + " x " + cols);
        }
        long arrayEntries = switch (symmetry) {
            case GENERAL -> rows * cols;
            case SKEW_SYMMETRIC -> rows * (rows - 1) / 2;
            case SYMMETRIC, HERMITIAN -> rows * (rows + 1) / 2;
        };
        long entries = size(coordinate ? sizes.getLast() : Long.toString(arrayEntries), "entries", Heap.MAX_ENTRIES);
        return new Header(
                vector, coordinate, field, symmetry, (int) rows, (int) cols, entries, line, flags.contains("1"), false);
    }

    private long size(String text, String what, int limit) {
        if (!text.matches("[-+]?\\d{1,100}")) {
            throw error("the number of " + what + " is " + Streams.quote(text) + ", which is not a whole number");
        }
        BigInteger size = new BigInteger(text);
        if (size.signum() < 0) {
            throw error("the number of " + what + " is negative: " + text);
        }
        if (size.compareTo(BigInteger.valueOf(limit)) > 0) {
            throw error(Text.format("%s %s are out of range: the limit is %,d", text, what, limit));
        }
        return size.longValue();
    }

    private <T> T choose(String what, String word, List<T> choices) {
        return choices.stream()
                .filter(choice -> choice.toString().equalsIgnoreCase(word))
                .findFirst()
                .orElseThrow(() -> error("the banner's " + what + " is " + Streams.quote(word) + ", not one of "
                        + choices.toString().toLowerCase(Locale.ROOT)));
    }

    private List<String> nextFields(boolean skipComments, String atEnd) throws IOException {
        StringBuilder text = new StringBuilder();
        for (int next = in.read(); next >= 0; next = in.read()) {
            line++;
            text.setLength(0);
            for (; next >= 0 && next != '\n'; next = in.read()) {
                if (text.append((char) next).length() > TextLines.MAX_LINE_BYTES) {
                    throw error(TextLines.TOO_LONG);
                }
            }
            bytes += text.length() + 1;
            if (TextLines.hasTooManyBlanks(bytes, 0)) {
                throw error(TextLines.TOO_MANY_BLANKS);
            }
            String content = text.isEmpty()
                    ? ""
                    : Streams.withPlainSpaces(text.toString()).strip();
            if (!content.isEmpty() && !(skipComments && content.startsWith("%"))) {
                return List.of(content.split("\\s+"));
            }
        }
        throw error(atEnd);
    }

    private InputException error(String cause) {
        return InputException.at(name, Math.max(1, line), cause);
    }
}
