package spmvm.input.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import spmvm.testing.Archives;

/** Writes a dense table's nonzeros in each kind of file, from the formats' descriptions. */
final class FileWriters {
    record Entry(int row, int column, double value) {}

    private final int rows;
    private final int cols;
    private final double[][] dense;
    private final List<Entry> byRows = new ArrayList<>();
    private final List<Entry> byColumns;

    FileWriters(double[][] dense) {
        this.dense = dense;
        rows = dense.length;
        cols = dense[0].length;
        for (int row = 0; row < rows; row++) {
            for (int column = 0; column < cols; column++) {
                if (dense[row][column] != 0) {
                    byRows.add(new Entry(row, column, dense[row][column]));
                }
            }
        }
        byColumns =
                byRows.stream().sorted(Comparator.comparingInt(Entry::column)).toList();
    }

    private static byte[] bytes(String text) {
        return text.getBytes(ISO_8859_1);
    }

    private static byte[] filled(ByteOrder order, Consumer<ByteBuffer> content) {
        ByteBuffer out = ByteBuffer.allocate(1 << 16).order(order);
        content.accept(out);
        return Arrays.copyOf(out.array(), out.position());
    }

    private int[] starts(boolean ofColumns) {
        return IntStream.rangeClosed(0, ofColumns ? cols : rows)
                .map(line -> (int) byRows.stream()
                        .filter(entry -> (ofColumns ? entry.column() : entry.row()) < line)
                        .count())
                .toArray();
    }

    /** The header takes rows, columns and entries, and each line a row, a column and a value, from 1. */
    byte[] text(String header, String line) {
        return bytes(header.formatted(rows, cols, byRows.size())
                + byColumns.stream()
                        .map(entry -> line.formatted(entry.row() + 1, entry.column() + 1, entry.value()))
                        .collect(Collectors.joining()));
    }

    /** Of a symmetric matrix without a diagonal. */
    byte[] metis() {
        return bytes("% a graph\n" + rows + " " + byRows.size() / 2 + " 011 2\n"
                + IntStream.range(0, rows)
                        .mapToObj(row -> "7 8"
                                + byRows.stream()
                                        .filter(entry -> entry.row() == row)
                                        .map(entry -> " " + (entry.column() + 1) + " " + entry.value())
                                        .collect(Collectors.joining())
                                + "\n")
                        .collect(Collectors.joining()));
    }

    byte[] boeing() {
        return bytes("title\n 1 1 1 1\nRUA " + rows + " " + cols + " " + byRows.size()
                + " 0\n(2(2I3))  (4I2)  (1P,2(1X,E11.4),E11.4)\n"
                + cards(IntStream.of(starts(true)).mapToObj(start -> "%3d".formatted(start + 1)), 4)
                + cards(byColumns.stream().map(entry -> "%2d".formatted(entry.row() + 1)), 4)
                + cards(
                        IntStream.range(0, byRows.size())
                                .mapToObj(i -> String.format(
                                        Locale.ROOT,
                                        i % 3 == 2 ? "%11.4E" : " %11.4E",
                                        byColumns.get(i).value())),
                        3));
    }

    private static String cards(Stream<String> fields, int perLine) {
        return fields.gather(Gatherers.windowFixed(perLine))
                .map(line -> String.join("", line) + "\n")
                .collect(Collectors.joining());
    }

    /** A vector comes before the matrix, and an index set after it. */
    byte[] petsc(int indexBytes, ObjDoubleConsumer<ByteBuffer> scalar) {
        return filled(ByteOrder.BIG_ENDIAN, out -> {
            IntConsumer index =
                    number -> out.position(out.position() + indexBytes - 4).putInt(number);
            IntStream.of(1211214, 3).forEach(index);
            DoubleStream.of(1, 2, 3).forEach(value -> scalar.accept(out, value));
            IntStream.of(1211216, rows, cols, byRows.size()).forEach(index);
            int[] starts = starts(false);
            IntStream.range(0, rows).forEach(row -> index.accept(starts[row + 1] - starts[row]));
            byRows.forEach(entry -> index.accept(entry.column()));
            byRows.forEach(entry -> scalar.accept(out, entry.value()));
            IntStream.of(1211218, 1, 0).forEach(index);
        });
    }

    static void putQuad(ByteBuffer out, double value) {
        long bits = Double.doubleToLongBits(value);
        out.putLong((bits & Long.MIN_VALUE) | ((Math.getExponent(value) + 16383L) << 48) | (bits << 12 >>> 16))
                .putLong(bits << 60);
    }

    byte[] matlab4(ByteOrder order) {
        return filled(order, out -> {
            int machine = order == ByteOrder.BIG_ENDIAN ? 1000 : 0;
            IntStream.of(machine + 30, 1, 2, 0, 2).forEach(out::putInt);
            out.put(bytes("n\0")).putInt(7);
            IntStream.of(machine + 2, byRows.size() + 1, 3, 0, 2).forEach(out::putInt);
            out.put(bytes("A\0"));
            List<Entry> table = Stream.concat(byColumns.stream(), Stream.of(new Entry(rows - 1, cols - 1, 0)))
                    .toList();
            table.forEach(entry -> out.putDouble(entry.row() + 1));
            table.forEach(entry -> out.putDouble(entry.column() + 1));
            table.forEach(entry -> out.putDouble(entry.value()));
        });
    }

    private static byte[] element(int type, int overstated, byte[]... parts) {
        return filled(ByteOrder.BIG_ENDIAN, out -> {
            out.putInt(type)
                    .putInt(Stream.of(parts).mapToInt(part -> part.length).sum() + overstated);
            Stream.of(parts).forEach(out::put);
            out.position(Math.ceilDiv(out.position(), 8) * 8);
        });
    }

    private static byte[] ints(int... numbers) {
        return element(
                5, 0, filled(ByteOrder.BIG_ENDIAN, out -> IntStream.of(numbers).forEach(out::putInt)));
    }

    /** A logical one has a byte for each value, under the tag of doubles. */
    byte[] sparseArray(String name, boolean logical) {
        return element(
                14,
                0,
                ints(logical ? 0x205 : 5, byRows.size()),
                ints(rows, cols),
                element(1, 0, bytes(name)),
                ints(byColumns.stream().mapToInt(Entry::row).toArray()),
                ints(starts(true)),
                element(
                        9,
                        0,
                        logical
                                ? bytes("\1".repeat(byRows.size()))
                                : filled(
                                        ByteOrder.BIG_ENDIAN,
                                        out -> byColumns.forEach(entry -> out.putDouble(entry.value())))));
    }

    /** As Octave writes it: the text before the matrix, and the struct, say that they are longer than they are. */
    byte[] structArray() {
        byte[] text = element(14, 4, ints(4, 0), ints(1, 2), element(1, 0), element(16, 0, bytes("hi")));
        return element(
                14,
                4,
                ints(2, 0),
                ints(1, 1),
                element(1, 0, bytes("P")),
                ints(4),
                element(1, 0, bytes("id\0\0A\0\0\0")),
                text,
                sparseArray("", false));
    }

    static byte[] matlab(byte[]... arrays) throws IOException {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        file.write(bytes(" ".repeat(124) + "\1\0MI"));
        for (byte[] array : arrays) {
            byte[] packed = Archives.compress("deflate", array);
            file.write(ByteBuffer.allocate(8).putInt(15).putInt(packed.length).array());
            file.write(packed);
        }
        return file.toByteArray();
    }

    private static byte[] numpy(String type, boolean byColumns, String shape, Consumer<ByteBuffer> content) {
        String header = "{'descr': '" + type + "', 'fortran_order': " + (byColumns ? "True" : "False") + ", 'shape': ("
                + shape + "), }\n";
        return filled(
                ByteOrder.LITTLE_ENDIAN,
                out -> content.accept(out.put(bytes("\u0093NUMPY\1\0" + (char) header.length() + "\0" + header))));
    }

    private static byte[] numpyInts(int... numbers) {
        return numpy(
                "<i4", false, numbers.length + ",", out -> IntStream.of(numbers).forEach(out::putInt));
    }

    /** Stored members with their sizes after them, in 64 bits, as Python writes to a pipe. */
    private byte[] npz(String format, Map<String, byte[]> arrays) {
        Map<String, byte[]> members = new TreeMap<>(arrays);
        members.put("format", numpy("|S3", false, "", out -> out.put(bytes(format))));
        members.put("shape", numpyInts(rows, cols));
        members.put("decoy", bytes("PK\7\bPK\3\4PPK"));
        return filled(ByteOrder.LITTLE_ENDIAN, out -> {
            members.forEach((name, content) -> {
                CRC32 checksum = new CRC32();
                checksum.update(content);
                out.put(bytes("PK\3\4\55\0\b\0" + "\0".repeat(18)))
                        .putInt(name.length() + 4)
                        .put(bytes(name + ".npy"))
                        .put(content);
                out.put(bytes("PK\7\b"))
                        .putInt((int) checksum.getValue())
                        .putLong(content.length)
                        .putLong(content.length);
            });
            out.put(bytes("PK\1\2PK\5\6"));
        });
    }

    /** Places outside the matrix hold rubbish. */
    byte[] diagonals() {
        int[] offsets = IntStream.range(1 - rows, cols).toArray();
        return npz(
                "dia",
                Map.of("offsets", numpyInts(offsets), "data", numpy("<f8", true, offsets.length + ", " + cols, out -> {
                    for (int column = 0; column < cols; column++) {
                        for (int offset : offsets) {
                            out.putDouble(
                                    column - offset >= 0 && column - offset < rows
                                            ? dense[column - offset][column]
                                            : 99);
                        }
                    }
                })));
    }

    /** Blocks of two rows and three columns, which must divide the size. */
    byte[] blocks() {
        int across = cols / 3;
        int count = rows / 2 * across;
        return npz(
                "bsr",
                Map.of(
                        "indptr",
                                numpyInts(IntStream.rangeClosed(0, rows / 2)
                                        .map(row -> row * across)
                                        .toArray()),
                        "indices",
                                numpyInts(IntStream.range(0, count)
                                        .map(block -> block % across)
                                        .toArray()),
                        "data",
                                numpy(
                                        "<f8",
                                        false,
                                        count + ", 2, 3",
                                        out -> IntStream.range(0, 6 * count)
                                                .forEach(i -> out.putDouble(dense[i / 6 / across * 2 + i % 6 / 3][
                                                        i / 6 % across * 3 + i % 3])))));
    }
}
