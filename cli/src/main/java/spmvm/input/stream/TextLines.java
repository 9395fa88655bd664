package spmvm.input.stream;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.StringTokenizer;
import org.apache.commons.io.input.CloseShieldInputStream;
import spmvm.machine.io.InputException;

/** The lines of a text file, for the readers to which speed matters less. It refuses endless lines and endless padding. */
public final class TextLines {
    public static final int MAX_LINE_BYTES = 1_000_000;
    public static final String TOO_LONG = "the line is longer than the limit of 1,000,000 bytes";
    public static final String TOO_MANY_BLANKS = "the file has more than 32 MB of blanks and comments";

    /** A file may have this many bytes of blanks and comments. Each line or entry that counts allows some more. */
    private static final long MOST_BLANK_BYTES = 32 << 20;

    private static final int BLANK_BYTES_PER_ENTRY = 1000;

    private final InputStream in;
    private final String name;
    private final byte[] buffer = new byte[1 << 16];
    private final StringBuilder text = new StringBuilder();
    private int position;
    private int end;
    private long bytes;
    private long line;
    private long counted;

    public TextLines(InputStream in, String name) {
        this.in = in;
        this.name = name;
    }

    public static boolean hasTooManyBlanks(long bytes, long entries) {
        return bytes > MOST_BLANK_BYTES + BLANK_BYTES_PER_ENTRY * entries;
    }

    private int read() throws IOException {
        if (position == end) {
            if (hasTooManyBlanks(bytes, counted)) {
                throw error(TOO_MANY_BLANKS);
            }
            position = 0;
            end = Math.max(0, in.read(buffer));
            bytes += end;
        }
        return position == end ? -1 : buffer[position++] & 0xFF;
    }

    /** Empty at the end of the file. */
    public Optional<String> next() throws IOException {
        text.setLength(0);
        int next = read();
        line += next < 0 ? 0 : 1;
        for (; next >= 0 && next != '\n'; next = read()) {
            if (text.append((char) next).length() > MAX_LINE_BYTES) {
                throw error(TOO_LONG);
            }
        }
        return next < 0 && text.isEmpty() ? Optional.empty() : Optional.of(text.toString());
    }

    /** The fields of the next line that is neither blank nor a comment; none at the end of the file. */
    public List<String> nextFields() throws IOException {
        for (Optional<String> next = next(); next.isPresent(); next = next()) {
            String content = Streams.withPlainSpaces(next.get()).strip();
            if (!content.isEmpty() && content.charAt(0) != '#' && content.charAt(0) != '%') {
                countEntries(1);
                return Collections.list(new StringTokenizer(content, " \t,")).stream()
                        .map(String::valueOf)
                        .toList();
            }
        }
        return List.of();
    }

    /** The next field, however long its line; empty at the end of the file. */
    public Optional<String> nextField() throws IOException {
        text.setLength(0);
        line = Math.max(1, line);
        for (int next = read(); next >= 0; next = read()) {
            if (next > ' ' && next != ',') {
                if (text.append((char) next).length() > MAX_LINE_BYTES) {
                    throw error(TOO_LONG);
                }
            } else if (!text.isEmpty()) {
                position--;
                break;
            } else if (next == '\n') {
                line++;
            }
        }
        countEntries(1);
        return text.isEmpty() ? Optional.empty() : Optional.of(text.toString());
    }

    /** A line, which is usually the last that was read, and then all that has not been read. */
    public InputStream restAfter(String given) {
        List<InputStream> parts = List.of(
                new ByteArrayInputStream((given + "\n").getBytes(ISO_8859_1)),
                new ByteArrayInputStream(buffer, position, end - position),
                CloseShieldInputStream.wrap(in));
        return new SequenceInputStream(Collections.enumeration(parts));
    }

    public long lineNumber() {
        return line;
    }

    public void countEntries(int count) {
        counted += count;
    }

    /** A whole number within a range. */
    public int whole(String field, String what, int lowest, int highest) {
        try {
            long value = Long.parseLong(field);
            if (value < lowest || value > highest) {
                throw error(what + " " + Streams.quote(field) + " is out of range " + lowest + ".." + highest);
            }
            return (int) value;
        } catch (NumberFormatException malformed) {
            throw error(what + " " + Streams.quote(field) + " is not a whole number");
        }
    }

    public double number(String field) {
        return Decimals.parseValue(field)
                .orElseThrow(() -> error(
                        "the value " + Streams.quote(field) + " is not a number, or is beyond the range of a double"));
    }

    public InputException error(String cause) {
        return InputException.at(name, Math.max(1, line), cause);
    }
}
