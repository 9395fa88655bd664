package spmvm.input.foreign;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import spmvm.io.AtomicFile;
import spmvm.matrix.CrsMatrix;

/** Writes CSR as {@code scipy.sparse.load_npz} reads it. It is not compressed, so that it loads at the speed of the disk. */
public final class NpzWriter {
    private static final int PIECE = 1 << 16;
    private static final int HEADER_BYTES = 128;
    private static final int PREAMBLE_BYTES = 10;

    /** One array, which puts its elements into a buffer by their index. */
    private record Array(
            String name, String type, String shape, int count, int elementBytes, ObjIntConsumer<ByteBuffer> element) {
        static Array of(String name, String type, int count, int elementBytes, ObjIntConsumer<ByteBuffer> element) {
            return new Array(name, type, count + ",", count, elementBytes, element);
        }

        void writeTo(OutputStream out) throws IOException {
            String header = "{'descr': '" + type + "', 'fortran_order': False, 'shape': (" + shape + "), }";
            int length = HEADER_BYTES - PREAMBLE_BYTES;
            out.write(("\u0093NUMPY\1\0" + (char) length + "\0" + header + " ".repeat(length - header.length() - 1)
                            + "\n")
                    .getBytes(ISO_8859_1));
            ByteBuffer buffer = ByteBuffer.allocate(PIECE * elementBytes).order(ByteOrder.LITTLE_ENDIAN);
            for (int first = 0; first < count; first += PIECE) {
                buffer.clear();
                for (int i = first; i < Math.min(count, first + PIECE); i++) {
                    element.accept(buffer, i);
                }
                out.write(buffer.array(), 0, buffer.position());
            }
        }
    }

    private NpzWriter() {}

    public static void write(Path file, CrsMatrix matrix) {
        List<Array> arrays = List.of(
                Array.of("indices", "<i4", matrix.nnz(), Integer.BYTES, (out, i) -> out.putInt(matrix.columns()[i])),
                Array.of(
                        "indptr",
                        "<i4",
                        matrix.rows() + 1,
                        Integer.BYTES,
                        (out, i) -> out.putInt(matrix.rowStart()[i])),
                new Array("format", "|S3", "", 1, 3, (out, _) -> out.put("csr".getBytes(US_ASCII))),
                Array.of(
                        "shape", "<i8", 2, Long.BYTES, (out, i) -> out.putLong(i == 0 ? matrix.rows() : matrix.cols())),
                matrix.imaginary()
                        .map(imaginary -> Array.of(
                                "data",
                                "<c16",
                                matrix.nnz(),
                                2 * Double.BYTES,
                                (out, i) -> out.putDouble(matrix.values()[i]).putDouble(imaginary[i])))
                        .orElse(Array.of(
                                "data",
                                "<f8",
                                matrix.nnz(),
                                Double.BYTES,
                                (out, i) -> out.putDouble(matrix.values()[i]))));
        AtomicFile.writeOutput(file, target -> {
            try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(target))) {
                for (Array array : arrays) {
                    // A stored member's checksum comes before it.
                    CRC32 checksum = new CRC32();
                    array.writeTo(new CheckedOutputStream(OutputStream.nullOutputStream(), checksum));
                    ZipEntry member = new ZipEntry(array.name() + ".npy");
                    member.setMethod(ZipEntry.STORED);
                    member.setSize(HEADER_BYTES + (long) array.count() * array.elementBytes());
                    member.setCrc(checksum.getValue());
                    zip.putNextEntry(member);
                    array.writeTo(zip);
                }
            }
        });
    }
}
