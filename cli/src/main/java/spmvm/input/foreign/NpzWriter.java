package spmvm.input.foreign;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.function.ObjIntConsumer;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import spmvm.machine.io.AtomicFile;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permute;
import spmvm.matrix.SellMatrix;
import spmvm.matrix.SparseMatrix;

/** Writes a matrix's arrays for NumPy. They are not compressed, so that they load at the speed of the disk. */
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

        static Array ofInts(String name, int count, IntUnaryOperator element) {
            return of(name, "<i4", count, Integer.BYTES, (out, i) -> out.putInt(element.applyAsInt(i)));
        }

        static Array ofValues(String name, double[] real, Optional<double[]> imaginary) {
            return imaginary
                    .map(parts -> of(
                            name,
                            "<c16",
                            real.length,
                            2 * Double.BYTES,
                            (out, i) -> out.putDouble(real[i]).putDouble(parts[i])))
                    .orElse(of(name, "<f8", real.length, Double.BYTES, (out, i) -> out.putDouble(real[i])));
        }

        static Array ofShape(SparseMatrix matrix) {
            return of("shape", "<i8", 2, Long.BYTES, (out, i) -> out.putLong(i == 0 ? matrix.rows() : matrix.cols()));
        }

        static Array ofNumber(String name, long number) {
            return new Array(name, "<i8", "", 1, Long.BYTES, (out, _) -> out.putLong(number));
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

    /** As {@code scipy.sparse.load_npz} reads it. */
    public static void write(Path file, CrsMatrix matrix) {
        write(
                file,
                List.of(
                        Array.ofInts("indices", matrix.nnz(), i -> matrix.columns()[i]),
                        Array.ofInts("indptr", matrix.rows() + 1, i -> matrix.rowStart()[i]),
                        new Array("format", "|S3", "", 1, 3, (out, _) -> out.put("csr".getBytes(US_ASCII))),
                        Array.ofShape(matrix),
                        Array.ofValues("data", matrix.values(), matrix.imaginary())));
    }

    /** Columns keep their numbers. Padding has the column −1, and the rows that fill the last chunk are −1 too. */
    public static void writeSell(Path file, CrsMatrix matrix, int chunkHeight, int sigma) {
        SellMatrix sell = SellMatrix.of(matrix, chunkHeight, sigma, Permute.ROWS);
        write(
                file,
                List.of(
                        Array.ofShape(sell),
                        Array.ofNumber("C", chunkHeight),
                        Array.ofNumber("sigma", sigma),
                        Array.ofValues("values", sell.values(), sell.imaginary()),
                        Array.ofInts(
                                "columns",
                                sell.columns().length,
                                i -> sell.columns()[i] == sell.cols() ? -1 : sell.columns()[i]),
                        Array.ofInts("chunk_start", sell.chunks() + 1, i -> sell.chunkStart()[i]),
                        Array.ofInts(
                                "rows",
                                Math.multiplyExact(sell.chunks(), chunkHeight),
                                i -> i < sell.rows() ? sell.rowOrder().originalAt(i) : -1)));
    }

    private static void write(Path file, List<Array> arrays) {
        AtomicFile.streamOutput(file, out -> {
            try (ZipOutputStream zip = new ZipOutputStream(out)) {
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
