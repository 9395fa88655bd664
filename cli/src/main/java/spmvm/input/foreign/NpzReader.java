package spmvm.input.foreign;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipInputStream;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.jspecify.annotations.Nullable;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixReader;
import spmvm.input.market.Coordinates;
import spmvm.input.market.Mirroring;
import spmvm.input.stream.Streams;
import spmvm.io.InputException;
import spmvm.io.Text;
import spmvm.support.Heap;

/** What {@code scipy.sparse.save_npz} writes for CSR, CSC and COO: a zip of NumPy arrays. */
public final class NpzReader implements MatrixReader {
    private static final Pattern HEADER =
            Pattern.compile("(?s).*'descr': *'([<>|=])(\\w)(\\d{1,3})'.*'shape': *\\(([\\d, ]{0,40})\\).*");
    private static final String MAGIC = "\u0093NUMPY";
    private static final int LONGEST_HEADER = 1 << 16;

    private enum Member {
        FORMAT,
        SHAPE,
        DATA,
        INDICES,
        INDPTR,
        ROW,
        COL,
        COORDS
    }

    @Override
    public boolean recognises(String head) {
        return Streams.isNumpyArchive(head);
    }

    @Override
    public LoadedRows read(BufferedInputStream in, String name, boolean imaginary) throws IOException {
        Contents contents = new Contents(name);
        try (ZipInputStream zip = new ZipInputStream(CloseShieldInputStream.wrap(in), ISO_8859_1)) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                String file = entry.getName();
                Optional<Member> member = Stream.of(Member.values())
                        .filter(known -> file.equalsIgnoreCase(known + ".npy"))
                        .findFirst();
                if (member.isPresent()) {
                    contents.read(member.get(), zip);
                }
                if (IOUtils.skip(zip, LONGEST_HEADER) == LONGEST_HEADER) {
                    throw new InputException(
                            name + ": " + Streams.quote(file)
                                    + " is no part of a sparse matrix, or is longer than it says; write the matrix with scipy.sparse.save_npz");
                }
            }
        } catch (ZipException | EOFException | IllegalArgumentException damage) {
            throw new InputException(
                    name + ": the .npz file is cut off or corrupt (" + damage.getMessage() + ")", damage);
        }
        return contents.assemble(imaginary);
    }

    private static final class Contents {
        private final String name;
        private final Map<Member, int[]> wholes = new EnumMap<>(Member.class);
        private String format = "";
        private double @Nullable [] values;
        private double @Nullable [] imaginary;

        Contents(String name) {
            this.name = name;
        }

        private InputException error(String cause) {
            return new InputException(name + ": " + cause);
        }

        void read(Member member, InputStream in) throws IOException {
            String what = "array " + member.name().toLowerCase(Locale.ROOT);
            byte[] start = in.readNBytes(MAGIC.length() + 2);
            if (start.length < MAGIC.length() + 2 || !new String(start, ISO_8859_1).startsWith(MAGIC)) {
                throw error("the " + what + " is no NumPy array");
            }
            int headerBytes = new BinaryArrays(in, name, ByteOrder.LITTLE_ENDIAN)
                    .ints(1, new BinaryArrays.Type('u', start[MAGIC.length()] == 1 ? 2 : 4), what)[0];
            String text = new String(in.readNBytes(Math.min(headerBytes, LONGEST_HEADER)), ISO_8859_1);
            Matcher header = HEADER.matcher(text.strip());
            if (!header.matches() || (member == Member.COORDS && text.contains("True"))) {
                throw error("the header of the " + what + " is not understood: " + Streams.quote(text));
            }
            double count = Stream.of(header.group(4).split("[, ]+"))
                    .filter(size -> !size.isEmpty())
                    .mapToDouble(Double::parseDouble)
                    .reduce(1, (a, b) -> a * b);
            char kind = header.group(2).charAt(0);
            int bytes = Integer.parseInt(header.group(3));
            if (member == Member.FORMAT) {
                format = new String(in.readNBytes(kind == 'U' ? 4 * bytes : bytes), ISO_8859_1).replace("\0", "");
                return;
            }
            BinaryArrays.Type type =
                    kind == 'c' ? new BinaryArrays.Type('f', bytes / 2) : new BinaryArrays.Type(kind, bytes);
            if (!type.isKnown() || (member != Member.DATA && type.kind() == 'f') || count > Heap.MAX_ENTRIES) {
                throw error(Text.format(
                        "the %s has %.0f elements of the type %c%d, which cannot be read", what, count, kind, bytes));
            }
            BinaryArrays arrays = new BinaryArrays(
                    in, name, header.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
            if (member != Member.DATA) {
                wholes.put(member, arrays.ints((int) count, type, what));
                return;
            }
            double[] numbers = arrays.doubles(((long) count) * (kind == 'c' ? 2 : 1), type, what);
            values = kind == 'c' ? BinaryArrays.part(numbers, 0) : numbers;
            imaginary = kind == 'c' ? BinaryArrays.part(numbers, 1) : null;
        }

        private int[] required(Member member) {
            return Optional.ofNullable(wholes.get(member))
                    .orElseThrow(() -> error("the array " + member.name().toLowerCase(Locale.ROOT)
                            + " is missing; the file may be cut off"));
        }

        LoadedRows assemble(boolean imaginaryWanted) {
            if (format.isEmpty() || values == null) {
                throw error(
                        "this .npz file holds no sparse matrix, or is cut off; write one with scipy.sparse.save_npz");
            }
            int[] size = required(Member.SHAPE);
            if (size.length != 2) {
                throw error("the array has " + size.length + " dimensions, and a matrix has 2");
            }
            Shape shape = Shape.of(name, size[0], size[1], values.length);
            return switch (format) {
                case "csr", "csc" ->
                    new Compressed(
                                    shape,
                                    format.equals("csc"),
                                    required(Member.INDPTR),
                                    required(Member.INDICES),
                                    values,
                                    imaginary)
                            .assemble(name, Mirroring.GENERAL, imaginaryWanted);
                case "coo" -> fromCoordinates(shape, values, imaginaryWanted);
                default -> throw error("SciPy's format " + Streams.quote(format) + " is not read; save A.tocsr()");
            };
        }

        private LoadedRows fromCoordinates(Shape shape, double[] real, boolean imaginaryWanted) {
            int[] both = wholes.get(Member.COORDS);
            int[] rows = both == null ? required(Member.ROW) : Arrays.copyOf(both, both.length / 2);
            int[] columns =
                    both == null ? required(Member.COL) : Arrays.copyOfRange(both, both.length / 2, both.length);
            if (rows.length != real.length || columns.length != real.length) {
                throw error("the rows, the columns and the values disagree in length");
            }
            Coordinates entries = new Coordinates(name, imaginary != null, imaginaryWanted);
            for (int i = 0; i < real.length; i++) {
                if (rows[i] < 0 || rows[i] >= shape.rows() || columns[i] < 0 || columns[i] >= shape.cols()) {
                    throw error("the entry (" + rows[i] + ", " + columns[i] + ") is out of range for " + shape.rows()
                            + " x " + shape.cols());
                }
                entries.add(rows[i], columns[i], real[i], imaginary == null ? 0 : imaginary[i]);
            }
            return entries.assemble(shape.rows(), shape.cols(), Mirroring.GENERAL);
        }
    }
}
