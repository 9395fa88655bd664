package spmvm.input.foreign;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.util.List;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipException;
import org.apache.commons.io.input.BoundedInputStream;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixReader;
import spmvm.input.Reading;
import spmvm.input.stream.Streams;
import spmvm.machine.io.InputException;

/** MATLAB's files from {@code -v6} to {@code -v7}: a header, and variables that may each be compressed. */
public final class MatlabReader implements MatrixReader {
    private static final int HEADER_BYTES = 128;
    private static final int COMPRESSED = 15;
    private static final int MOST_PADDING = 64;

    @Override
    public Kind kind() {
        return new Kind("matlab", "MATLAB -v6 and -v7", "mat", true, List.of(Variables.KEY));
    }

    /** The header's text is free. It ends in the version and the byte order. */
    @Override
    public boolean recognises(Head head) {
        return head.text().startsWith("MATLAB 5.0 MAT-file")
                || head.text().startsWith("\0\1IM", HEADER_BYTES - 4)
                || head.text().startsWith("\1\0MI", HEADER_BYTES - 4);
    }

    @Override
    public LoadedRows read(Reading file) throws IOException {
        Variables variables = new Variables(file);
        byte[] header = file.in().readNBytes(HEADER_BYTES);
        try {
            MatlabElements.require(header.length == HEADER_BYTES, "it ends within its header");
            ByteOrder order = header[HEADER_BYTES - 2] == 'I' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
            MatlabElements plain = new MatlabElements(file, file.in(), order, variables);
            while (Streams.peek(file.in(), 1).length > 0) {
                MatlabElements.Tag tag = plain.tag();
                if (tag.type() == COMPRESSED) {
                    readCompressed(file, tag.bytes(), order, variables);
                } else {
                    plain.readArray(tag, "", 0);
                }
            }
        } catch (EOFException | ZipException | MatlabElements.Malformed damage) {
            throw new InputException(
                    file.name() + ": the MATLAB file is cut off or corrupt ("
                            + (damage instanceof EOFException ? "it ends too early" : damage.getMessage()) + ")",
                    damage);
        }
        return variables.chosen();
    }

    private static void readCompressed(Reading file, long bytes, ByteOrder order, Variables variables)
            throws IOException {
        InputStream packed = BoundedInputStream.builder()
                .setInputStream(file.in())
                .setMaxCount(bytes)
                .setPropagateClose(false)
                .get();
        try (InputStream unpacked = new BufferedInputStream(new InflaterInputStream(packed))) {
            MatlabElements elements = new MatlabElements(file, unpacked, order, variables);
            elements.readArray(elements.tag(), "", 0);
            // The checksum comes last.
            MatlabElements.require(
                    unpacked.readNBytes(MOST_PADDING).length < MOST_PADDING && packed.read() < 0,
                    "a packed variable has the wrong length");
        }
    }
}
