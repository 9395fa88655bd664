package spmvm.input.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import java.util.zip.ZipException;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Text;

/**
 * A zip file's members, one after another, with their checksums checked. One that was written to a pipe has each
 * member's size and checksum after it, in forms that the streams of the JDK and of Commons Compress refuse or guess at.
 */
public final class ZipStream extends InputStream {
    private static final int MEMBER = 0x04034B50;
    private static final int DESCRIPTOR = 0x08074B50;
    private static final int DIRECTORY = 0x02014B50;
    private static final int END = 0x06054B50;
    private static final int STORED = 0;
    private static final int DEFLATED = 8;
    private static final int ENCRYPTED_FLAG = 1;
    private static final int DESCRIBED_FLAG = 8;
    private static final int ZIP64_FIELD = 1;
    private static final int BUFFER_BYTES = 1 << 16;

    private final PushbackInputStream in;
    private final String name;
    private final Inflater inflater = new Inflater(true);
    private final CRC32 checksum = new CRC32();
    private final byte[] packed = new byte[BUFFER_BYTES];
    private int packedBytes;
    private boolean inMember;
    private boolean deflated;
    private boolean described;
    private int declaredChecksum;
    private long declaredBytes;
    private long bytes;

    public ZipStream(InputStream in, String name) {
        this.in = new PushbackInputStream(in, 2 * BUFFER_BYTES);
        this.name = name;
    }

    /** Moves to the next member, and gives its path. The last one must have been read to its end. */
    public Optional<String> nextMember() throws IOException {
        int signature = take(4).getInt();
        if (signature != MEMBER) {
            requireEnd(signature);
            return Optional.empty();
        }
        ByteBuffer header = take(26);
        String path = new String(takeBytes(header.getChar(22)), UTF_8);
        int method = header.getChar(4);
        if ((header.get(2) & ENCRYPTED_FLAG) != 0 || (method != STORED && method != DEFLATED)) {
            throw new InputException(name + ": " + Text.printable(path)
                    + " is encrypted, or packed by another method than deflate; unzip it first");
        }
        deflated = method == DEFLATED;
        described = (header.get(2) & DESCRIBED_FLAG) != 0;
        declaredChecksum = header.getInt(10);
        declaredBytes = Integer.toUnsignedLong(header.getInt(18));
        ByteBuffer extra = take(header.getChar(24));
        for (int field = 0; field + 12 <= extra.limit(); field += 4 + extra.getChar(field + 2)) {
            if (extra.getChar(field) == ZIP64_FIELD && header.getInt(18) == -1) {
                declaredBytes = extra.getLong(field + 4);
            }
        }
        inflater.reset();
        checksum.reset();
        bytes = 0;
        inMember = true;
        return Optional.of(path);
    }

    /** A file that is cut off between two members lacks the record that ends the directory. */
    private void requireEnd(int signature) throws IOException {
        if (signature != DIRECTORY) {
            throw new ZipException("a member's header is malformed");
        }
        for (int lastFour = 0; lastFour != END; ) {
            lastFour = (lastFour >>> Byte.SIZE) | (take(1).get() << 24);
        }
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
        if (!inMember || length == 0) {
            return length == 0 ? 0 : -1;
        }
        int wanted = Math.min(length, BUFFER_BYTES);
        int count = deflated
                ? inflate(buffer, offset, wanted)
                : described ? readToDescriptor(buffer, offset, wanted) : readStored(buffer, offset, wanted);
        if (count < 0) {
            endMember();
        } else {
            checksum.update(buffer, offset, count);
            bytes += count;
        }
        return count;
    }

    private int inflate(byte[] buffer, int offset, int length) throws IOException {
        try {
            while (!inflater.finished()) {
                int count = inflater.inflate(buffer, offset, length);
                if (count > 0) {
                    return count;
                }
                if (!inflater.finished()) {
                    packedBytes = readSome(packed, 0, packed.length);
                    inflater.setInput(packed, 0, packedBytes);
                }
            }
        } catch (DataFormatException damage) {
            throw (ZipException) new ZipException(damage.getMessage()).initCause(damage);
        }
        in.unread(packed, packedBytes - inflater.getRemaining(), inflater.getRemaining());
        return -1;
    }

    private int readStored(byte[] buffer, int offset, int length) throws IOException {
        return bytes >= declaredBytes ? -1 : readSome(buffer, offset, (int) Math.min(length, declaredBytes - bytes));
    }

    /** The member ends at the first descriptor that has its size so far. Each read stops where one might begin. */
    private int readToDescriptor(byte[] buffer, int offset, int length) throws IOException {
        ByteBuffer next = peek(12);
        if (next.getInt(0) == DESCRIPTOR && next.getInt(8) == (int) bytes) {
            return -1;
        }
        int count = readSome(buffer, offset, length);
        int kept = 1;
        while (kept < count
                && (buffer[offset + kept] != 'P' || (kept + 1 < count && buffer[offset + kept + 1] != 'K'))) {
            kept++;
        }
        in.unread(buffer, offset + kept, count - kept);
        return kept;
    }

    private void endMember() throws IOException {
        inMember = false;
        if (described) {
            in.skipNBytes(peek(4).getInt() == DESCRIPTOR ? 4 : 0);
            declaredChecksum = take(4).getInt();
            // The two sizes have 4 or 8 bytes each, and only the header after them tells which.
            ByteBuffer sizes = peek(12);
            boolean narrow =
                    sizes.getInt(4) == (int) bytes && (sizes.getInt(8) == MEMBER || sizes.getInt(8) == DIRECTORY);
            declaredBytes = narrow ? Integer.toUnsignedLong(take(8).getInt(4)) : take(16).getLong(8);
        }
        if (declaredChecksum != (int) checksum.getValue() || declaredBytes != bytes) {
            throw new ZipException("a member's checksum or size is wrong");
        }
    }

    private int readSome(byte[] buffer, int offset, int length) throws IOException {
        int count = in.read(buffer, offset, length);
        if (count < 0) {
            throw new EOFException("it ends too early");
        }
        return count;
    }

    private byte[] takeBytes(int count) throws IOException {
        byte[] taken = in.readNBytes(count);
        if (taken.length < count) {
            throw new EOFException("it ends too early");
        }
        return taken;
    }

    private ByteBuffer take(int count) throws IOException {
        return ByteBuffer.wrap(takeBytes(count)).order(ByteOrder.LITTLE_ENDIAN);
    }

    private ByteBuffer peek(int count) throws IOException {
        byte[] next = takeBytes(count);
        in.unread(next);
        return ByteBuffer.wrap(next).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Leaves the stream beneath open. */
    @Override
    public void close() {
        inflater.end();
    }
}
