package spmvm.input.foreign;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.stream.IntStream;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Text;
import spmvm.support.Heap;

/** Reads arrays of numbers. They grow with what the file holds, not with what it claims. */
record BinaryArrays(InputStream in, String name, ByteOrder order) {
    private static final int PIECE = 1 << 16;
    private static final int GROWTH = 16;

    /** A kind of number, as NumPy's letter and its bytes: {@code b}oolean, {@code i}nteger, {@code u}nsigned or {@code f}loating. */
    record Type(char kind, int bytes) {
        boolean isKnown() {
            return switch (kind) {
                case 'b' -> bytes == 1;
                case 'i', 'u' -> bytes == 1 || bytes == 2 || bytes == 4 || bytes == 8;
                case 'f' -> bytes == 2 || bytes == 4 || bytes == 8;
                default -> false;
            };
        }

        long whole(ByteBuffer piece) {
            long signed = switch (bytes) {
                case 1 -> piece.get();
                case 2 -> piece.getShort();
                case 4 -> piece.getInt();
                default -> piece.getLong();
            };
            return kind == 'i' || bytes == Long.BYTES ? signed : signed & ((1L << (Byte.SIZE * bytes)) - 1);
        }

        double number(ByteBuffer piece) {
            if (kind != 'f') {
                long whole = whole(piece);
                return kind == 'u' && whole < 0 ? 2.0 * (whole >>> 1) : (double) whole;
            }
            return bytes == Double.BYTES
                    ? piece.getDouble()
                    : bytes == Float.BYTES ? piece.getFloat() : Float.float16ToFloat(piece.getShort());
        }
    }

    private ByteBuffer piece(byte[] buffer, int bytes, String what) throws IOException {
        if (in.readNBytes(buffer, 0, bytes) < bytes) {
            throw new InputException(name + ": the file ends within the " + what + "; it may be cut off");
        }
        return ByteBuffer.wrap(buffer, 0, bytes).order(order);
    }

    void skip(long count, int elementBytes, String what) throws IOException {
        byte[] buffer = new byte[(int) Math.min(PIECE, count) * elementBytes];
        for (long left = count; left > 0; left -= PIECE) {
            ByteBuffer _ = piece(buffer, (int) Math.min(PIECE, left) * elementBytes, what);
        }
    }

    /** The length after this one, on the way to a count. */
    private static int grown(int length, long count, int elementBytes, String name) {
        int next = (int) Math.min(count, Math.max(PIECE, (long) GROWTH * length));
        Heap.require((long) elementBytes * next, "reading " + name);
        return next;
    }

    int[] ints(int count, Type type, String what) throws IOException {
        byte[] buffer = new byte[Math.min(PIECE, count) * type.bytes()];
        int[] array = {};
        for (int done = 0; done < count; done += PIECE) {
            int length = Math.min(PIECE, count - done);
            ByteBuffer piece = piece(buffer, length * type.bytes(), what);
            array = done < array.length ? array : Arrays.copyOf(array, grown(done, count, Integer.BYTES, name));
            if (type.equals(new Type('i', Integer.BYTES))) {
                piece.asIntBuffer().get(array, done, length);
                continue;
            }
            for (int i = done; i < done + length; i++) {
                long value = type.whole(piece);
                if (value != (int) value) {
                    throw new InputException(name + ": " + value + " among the " + what + " is out of range");
                }
                array[i] = (int) value;
            }
        }
        return array;
    }

    double[] doubles(long count, Type type, String what) throws IOException {
        if (count > Heap.MAX_ENTRIES) {
            throw new InputException(
                    Text.format("%s: the %s are more than the limit of %,d", name, what, Heap.MAX_ENTRIES));
        }
        byte[] buffer = new byte[(int) Math.min(PIECE, count) * type.bytes()];
        double[] array = {};
        for (int done = 0; done < count; done += PIECE) {
            int length = (int) Math.min(PIECE, count - done);
            ByteBuffer piece = piece(buffer, length * type.bytes(), what);
            array = done < array.length ? array : Arrays.copyOf(array, grown(done, count, Double.BYTES, name));
            if (type.equals(new Type('f', Double.BYTES))) {
                piece.asDoubleBuffer().get(array, done, length);
                continue;
            }
            for (int i = done; i < done + length; i++) {
                array[i] = type.number(piece);
            }
        }
        return array;
    }

    /** Every other number: the real parts of complex ones, or with an offset of 1 their imaginary parts. */
    static double[] part(double[] pairs, int offset) {
        return IntStream.range(0, pairs.length / 2)
                .mapToDouble(i -> pairs[2 * i + offset])
                .toArray();
    }
}
