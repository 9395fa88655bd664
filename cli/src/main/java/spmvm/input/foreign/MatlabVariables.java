package spmvm.input.foreign;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Optional;
import java.util.zip.InflaterInputStream;
import spmvm.support.Heap;

/**
 * Cuts a MATLAB file into files of one unpacked variable each. The library allocates whatever size an element claims, so
 * each is first held against the element around it.
 */
final class MatlabVariables {
    private static final int HEADER_BYTES = 128;
    private static final int TAG_BYTES = 8;
    private static final int MATRIX = 14;
    private static final int COMPRESSED = 15;
    private static final int DEEPEST = 32;

    /** Cells, structs and objects are the classes up to this one. Each of their elements takes at least a tag. */
    private static final int LAST_CONTAINER_CLASS = 3;

    private final InputStream in;
    private final String name;
    private final byte[] header;
    private final ByteOrder order;

    MatlabVariables(InputStream in, String name) throws IOException {
        this.in = in;
        this.name = name;
        header = Arrays.copyOf(in.readNBytes(HEADER_BYTES), HEADER_BYTES);
        order = header[HEADER_BYTES - 2] == 'I' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
    }

    Optional<byte[]> next() throws IOException {
        return next(in, true);
    }

    private Optional<byte[]> next(InputStream source, boolean mayBeCompressed) throws IOException {
        byte[] tag = source.readNBytes(TAG_BYTES);
        if (tag.length == 0) {
            return Optional.empty();
        }
        ByteBuffer fields = ByteBuffer.wrap(tag).order(order);
        int type = fields.getInt();
        int bytes = fields.getInt();
        require(
                bytes >= 0 && bytes < Heap.MAX_ENTRIES && (type == MATRIX || (type == COMPRESSED && mayBeCompressed)),
                "an element is no variable");
        byte[] content = source.readNBytes(bytes);
        require(content.length == bytes, "it ends too early");
        if (type == COMPRESSED) {
            try (InputStream unpacked = new InflaterInputStream(new ByteArrayInputStream(content))) {
                Optional<byte[]> variable = next(unpacked, false);
                require(
                        variable.isPresent() && unpacked.readNBytes(TAG_BYTES).length < TAG_BYTES,
                        "a packed variable has the wrong length"); // The checksum comes last.
                return variable;
            }
        }
        checkMatrix(ByteBuffer.wrap(content).order(order), 0);
        Heap.require(2L * bytes, "reading " + name);
        return Optional.of(ByteBuffer.allocate(HEADER_BYTES + TAG_BYTES + bytes)
                .put(header)
                .put(tag)
                .put(content)
                .array());
    }

    /** A matrix's first two elements are its flags, with its class, and its dimensions. */
    private void checkMatrix(ByteBuffer matrix, int depth) throws IOException {
        require(depth < DEEPEST, "variables are nested too deep");
        boolean container = false;
        for (int element = 0; matrix.remaining() >= TAG_BYTES; element++) {
            int type = matrix.getInt();
            boolean small = type >>> Short.SIZE != 0;
            int bytes = small ? type >>> Short.SIZE : matrix.getInt();
            require(
                    bytes >= 0 && bytes <= (small ? Integer.BYTES : matrix.remaining()),
                    "an element is longer than its variable");
            ByteBuffer content = matrix.slice(matrix.position(), bytes).order(order);
            if (type == MATRIX) {
                checkMatrix(content, depth + 1);
            } else if (element == 0) {
                container = (content.getInt() & 0xFF) <= LAST_CONTAINER_CLASS;
            } else if (element == 1 && container) {
                double elements = 1;
                while (content.remaining() >= Integer.BYTES) {
                    elements *= Integer.toUnsignedLong(content.getInt());
                }
                require(elements <= matrix.limit(), "a variable has more elements than bytes");
            }
            matrix.position(Math.min(
                    matrix.limit(),
                    matrix.position() + (small ? Integer.BYTES : Math.ceilDiv(bytes, TAG_BYTES) * TAG_BYTES)));
        }
    }

    private static void require(boolean sound, String damage) throws IOException {
        if (!sound) {
            throw new IOException(damage);
        }
    }
}
