package spmvm.input.stream;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.io.input.ReaderInputStream;
import spmvm.input.MatrixReader;
import spmvm.machine.io.Text;

/** Looks at the start of a stream, and brings text into the one form that the parser reads. */
public final class Streams {
    private static final int QUOTED_CHARS = 40;

    private Streams() {}

    public static byte[] peek(BufferedInputStream in, int count) throws IOException {
        in.mark(count);
        byte[] head = in.readNBytes(count);
        in.reset();
        return head;
    }

    /** The start by which a file's kind is told, as Latin-1 text. */
    public static String head(BufferedInputStream in) throws IOException {
        return new String(peek(in, MatrixReader.Head.BYTES), ISO_8859_1);
    }

    public static boolean startsWith(byte[] head, int... bytes) {
        return head.length >= bytes.length
                && IntStream.range(0, bytes.length).allMatch(i -> head[i] == (byte) bytes[i]);
    }

    /** The text as ASCII-compatible bytes, without a byte-order mark, and with a line feed at the end of each line. */
    public static BufferedInputStream normalise(BufferedInputStream in) throws IOException {
        BufferedInputStream bytes = in;
        Optional<Charset> wide = wideCharset(peek(in, 4));
        if (wide.isPresent()) {
            bytes = new BufferedInputStream(ReaderInputStream.builder()
                    .setReader(new InputStreamReader(in, wide.get()))
                    .setCharset(UTF_8)
                    .get());
        }
        while (startsWith(peek(bytes, 3), 0xEF, 0xBB, 0xBF)) {
            bytes.skipNBytes(3);
        }
        String head = new String(peek(bytes, 4096), ISO_8859_1);
        return head.contains("\r") && !head.contains("\n")
                ? new BufferedInputStream(new CarriageReturnLines(bytes))
                : bytes;
    }

    /** A file begins with a byte-order mark or an ASCII character, so its zero bytes tell the encoding. */
    private static Optional<Charset> wideCharset(byte[] head) {
        if (head.length < 4) {
            return Optional.empty();
        }
        if (startsWith(head, 0xFF, 0xFE, 0, 0) || startsWith(head, 0, 0, 0xFE, 0xFF)) {
            return Optional.of(StandardCharsets.UTF_32);
        }
        if (startsWith(head, 0xFF, 0xFE) || (head[0] != 0 && head[1] == 0 && head[3] == 0)) {
            return Optional.of(UTF_16LE);
        }
        boolean bigEndian = startsWith(head, 0xFE, 0xFF) || (head[0] == 0 && head[1] != 0 && head[2] == 0);
        return bigEndian ? Optional.of(UTF_16BE) : Optional.empty();
    }

    /** A piece of a file, cut to a length that suits an error message. */
    public static String quote(String latin1) {
        String text = Text.printable(new String(latin1.getBytes(ISO_8859_1), UTF_8));
        return "'" + (text.length() > QUOTED_CHARS ? text.substring(0, QUOTED_CHARS) + "..." : text) + "'";
    }

    private static final class CarriageReturnLines extends FilterInputStream {
        CarriageReturnLines(InputStream in) {
            super(in);
        }

        @Override
        public int read() throws IOException {
            int next = in.read();
            return next == '\r' ? '\n' : next;
        }

        @Override
        public int read(byte[] buffer, int offset, int length) throws IOException {
            int count = in.read(buffer, offset, length);
            for (int i = offset; i < offset + count; i++) {
                buffer[i] = buffer[i] == '\r' ? (byte) '\n' : buffer[i];
            }
            return count;
        }
    }

    /** Whether a file begins as a zip whose first member is a NumPy array. */
    public static boolean isNumpyArchive(String head) {
        return Pattern.compile("(?s)PK\\x03\\x04.{26}\\w+\\.npy").matcher(head).lookingAt();
    }

    /** Replaces no-break spaces, as web pages have them, in text that was read as Latin-1. */
    public static String withPlainSpaces(String latin1) {
        return latin1.replace("\u00C2\u00A0", " ").replace('\u00A0', ' ');
    }
}
