package spmvm.input.foreign;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixReader;
import spmvm.input.market.Mirroring;
import spmvm.input.stream.Streams;
import spmvm.io.InputException;

/**
 * PETSc's binary AIJ matrices, which are big-endian: a header, the row lengths, the columns and the values. The file does
 * not say which scalar PETSc was built with, so that follows from how much is left, and from what follows it.
 */
public final class PetscReader implements MatrixReader {
    private static final String MATRIX_ID = "\0\u0012{P";
    private static final String VECTOR_ID = "\0\u0012{N";
    private static final String HIGH_HALF = "\0\0\0\0";

    @Override
    public boolean recognises(String head) {
        return head.startsWith(MATRIX_ID) || head.startsWith(HIGH_HALF + MATRIX_ID);
    }

    @Override
    public LoadedRows read(BufferedInputStream in, String name, boolean imaginary) throws IOException {
        BinaryArrays arrays = new BinaryArrays(in, name, ByteOrder.BIG_ENDIAN);
        BinaryArrays.Type index = new BinaryArrays.Type(
                'i', new String(Streams.peek(in, 4), ISO_8859_1).equals(HIGH_HALF) ? Long.BYTES : Integer.BYTES);
        int[] header = arrays.ints(4, index, "header");
        if (header[3] == -1) {
            throw new InputException(name + ": this is a dense PETSc matrix; convert it to MATAIJ before you view it");
        }
        Shape shape = Shape.of(name, header[1], header[2], header[3]);
        int[] lengths = arrays.ints(shape.rows(), index, "row lengths");
        if (Arrays.stream(lengths).anyMatch(length -> length < 0)
                || Arrays.stream(lengths).asLongStream().sum() != shape.entries()) {
            throw new InputException(
                    name + ": the row lengths do not add up to the " + shape.entries() + " entries of the header");
        }
        int[] starts = IntStream.concat(IntStream.of(0), Arrays.stream(lengths)).toArray();
        Arrays.parallelPrefix(starts, Integer::sum);
        int[] columns = arrays.ints(shape.entries(), index, "column indices");
        BinaryArrays.Type real = new BinaryArrays.Type('f', Double.BYTES);
        double[] values = arrays.doubles(shape.entries(), real, "values, which are taken to be doubles");
        if (endsObject(in)) {
            return new Compressed(shape, false, starts, columns, values, null)
                    .assemble(name, Mirroring.GENERAL, imaginary);
        }
        double[] pairs = DoubleStream.concat(
                        Arrays.stream(values),
                        Arrays.stream(
                                arrays.doubles(shape.entries(), real, "values, which are too long for real ones")))
                .toArray();
        if (!endsObject(in)) {
            throw new InputException(name + ": the values are neither doubles nor complex doubles");
        }
        return new Compressed(shape, false, starts, columns, BinaryArrays.part(pairs, 0), BinaryArrays.part(pairs, 1))
                .assemble(name, Mirroring.GENERAL, imaginary);
    }

    /** A right-hand side often follows the matrix. */
    private static boolean endsObject(BufferedInputStream in) throws IOException {
        String next = new String(Streams.peek(in, 8), ISO_8859_1);
        return next.isEmpty()
                || Stream.of(MATRIX_ID, VECTOR_ID).anyMatch(id -> next.startsWith(id) || next.equals(HIGH_HALF + id));
    }
}
