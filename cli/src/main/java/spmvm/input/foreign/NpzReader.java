package spmvm.input.foreign;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipException;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixReader;
import spmvm.input.Reading;
import spmvm.input.Shape;
import spmvm.input.market.Coordinates;
import spmvm.input.market.Mirroring;
import spmvm.input.stream.Streams;
import spmvm.input.stream.ZipStream;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Text;
import spmvm.support.Heap;

/** What {@code scipy.sparse.save_npz} writes : a zip of NumPy arrays. */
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
        COORDS,
        OFFSETS
    }

    @Override
    public Kind kind() {
        return new Kind("npz", "SciPy's save_npz: CSR, CSC, COO, DIA and BSR", "npz", true, List.of());
    }

    @Override
    public boolean recognises(Head head) {
        return Streams.isNumpyArchive(head.text());
    }

    @Override
    public LoadedRows read(Reading file) throws IOException {
        Contents contents = new Contents(file);
        try (ZipStream zip = new ZipStream(file.in(), file.name())) {
            for (Optional<String> entry = zip.nextMember(); entry.isPresent(); entry = zip.nextMember()) {
                String path = entry.get();
                Optional<Member> member = Stream.of(Member.values())
                        .filter(known -> path.equalsIgnoreCase(known + ".npy"))
                        .findFirst();
                if (member.isPresent()) {
                    contents.read(member.get(), zip);
                }
                if (IOUtils.skip(zip, LONGEST_HEADER) == LONGEST_HEADER) {
                    throw file.error(
                            Streams.quote(path)
                                    + " is no part of a sparse matrix, or is longer than it says; write the matrix with scipy.sparse.save_npz");
                }
            }
        } catch (ZipException | EOFException damage) {
            throw new InputException(
                    file.name() + ": the .npz file is cut off or corrupt (" + damage.getMessage() + ")", damage);
        }
        return contents.assemble();
    }

    private static final class Contents {
        private final Reading file;
        private final Map<Member, int[]> wholes = new EnumMap<>(Member.class);
        private String format = "";
        private double @Nullable [] values;
        private double @Nullable [] imaginary;

        private int[] dataShape = {};
        private boolean dataByColumns;

        Contents(Reading file) {
            this.file = file;
        }

        void read(Member member, InputStream in) throws IOException {
            String what = "array " + member.name().toLowerCase(Locale.ROOT);
            byte[] start = in.readNBytes(MAGIC.length() + 2);
            if (start.length < MAGIC.length() + 2 || !new String(start, ISO_8859_1).startsWith(MAGIC)) {
                throw file.error("the " + what + " is no NumPy array");
            }
            int headerBytes = new BinaryArrays(in, file.name(), ByteOrder.LITTLE_ENDIAN)
                    .ints(1, new BinaryArrays.Type('u', start[MAGIC.length()] == 1 ? 2 : 4), what)[0];
            String text = new String(in.readNBytes(Math.min(headerBytes, LONGEST_HEADER)), ISO_8859_1);
            Matcher header = HEADER.matcher(text.strip());
            if (!header.matches() || (member == Member.COORDS && text.contains("True"))) {
                throw file.error("the header of the " + what + " is not understood: " + Streams.quote(text));
            }
            double[] sizes = Stream.of(header.group(4).split("[, ]+"))
                    .filter(size -> !size.isEmpty())
                    .mapToDouble(Double::parseDouble)
                    .toArray();
            double count = Arrays.stream(sizes).reduce(1, (a, b) -> a * b);
            char kind = header.group(2).charAt(0);
            int bytes = Integer.parseInt(header.group(3));
            if (member == Member.FORMAT) {
                format = new String(in.readNBytes(kind == 'U' ? 4 * bytes : bytes), ISO_8859_1).replace("\0", "");
                return;
            }
            BinaryArrays.Type type =
                    kind == 'c' ? new BinaryArrays.Type('f', bytes / 2) : new BinaryArrays.Type(kind, bytes);
            if (!type.isKnown() || (member != Member.DATA && type.kind() == 'f') || count > Heap.MAX_ENTRIES) {
                throw file.error(Text.format(
                        "the %s has %.0f elements of the type %c%d, which cannot be read", what, count, kind, bytes));
            }
            BinaryArrays arrays = new BinaryArrays(
                    in, file.name(), header.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
            if (member != Member.DATA) {
                wholes.put(member, arrays.ints((int) count, type, what));
                return;
            }
            dataShape = Arrays.stream(sizes).mapToInt(size -> (int) size).toArray();
            dataByColumns = text.contains("True");
            double[] numbers = arrays.doubles(((long) count) * (kind == 'c' ? 2 : 1), type, what);
            values = kind == 'c' ? BinaryArrays.part(numbers, 0) : numbers;
            imaginary = kind == 'c' ? BinaryArrays.part(numbers, 1) : null;
        }

        private int[] required(Member member) {
            return Optional.ofNullable(wholes.get(member))
                    .orElseThrow(() -> file.error("the array " + member.name().toLowerCase(Locale.ROOT)
                            + " is missing; the file may be cut off"));
        }

        LoadedRows assemble() {
            if (values == null
                    || (format.isEmpty() && !wholes.containsKey(Member.INDPTR) && !wholes.containsKey(Member.ROW))) {
                throw file.error(
                        "this .npz file holds no sparse matrix, or is cut off; write one with scipy.sparse.save_npz");
            }
            int[] size = required(Member.SHAPE);
            if (size.length != 2) {
                throw file.error("the array has " + size.length + " dimensions, and a matrix has 2");
            }
            Shape shape = Shape.of(file.name(), size[0], size[1], values.length);
            if (!format.isEmpty()) {
                return assembleAs(format, shape, values);
            }
            // Arrays that were saved by hand do not name their format, and only a square matrix leaves a doubt.
            boolean isCompressed = wholes.containsKey(Member.INDPTR);
            LoadedRows rows = assembleAs(
                    !isCompressed ? "coo" : required(Member.INDPTR).length == shape.rows() + 1 ? "csr" : "csc",
                    shape,
                    values);
            String doubt =
                    "the file does not name its format, and is read as CSR; if it is CSC, --transpose gives the matrix";
            return rows.after(isCompressed && shape.rows() == shape.cols() ? List.of(doubt) : List.of());
        }

        private LoadedRows assembleAs(String layout, Shape shape, double[] real) {
            return switch (layout) {
                case "csr", "csc" -> {
                    int[] starts = required(Member.INDPTR);

                    yield new Compressed(shape, layout.equals("csc"), starts, required(Member.INDICES), real, imaginary)
                            .assemble(file, Mirroring.GENERAL);
                }
                case "coo" -> fromCoordinates(shape, real);
                case "dia" -> fromDiagonals(shape, real);
                case "bsr" -> fromBlocks(shape, real);
                default -> throw file.error("SciPy's format " + Streams.quote(format) + " is not read; save A.tocsr()");
            };
        }

        private LoadedRows fromCoordinates(Shape shape, double[] real) {
            int[] both = wholes.get(Member.COORDS);
            int[] rows = both == null ? required(Member.ROW) : Arrays.copyOf(both, both.length / 2);
            int[] columns =
                    both == null ? required(Member.COL) : Arrays.copyOfRange(both, both.length / 2, both.length);
            if (rows.length != real.length || columns.length != real.length) {
                throw file.error("the rows, the columns and the values disagree in length");
            }
            Coordinates entries = new Coordinates(file, shape, imaginary != null);
            for (int i = 0; i < real.length; i++) {
                entries.add(rows[i], columns[i], real[i], imaginaryAt(i));
            }
            return entries.assemble(Mirroring.GENERAL);
        }

        private double imaginaryAt(int place) {
            return imaginary == null ? 0 : imaginary[place];
        }

        /** Each diagonal has an element for every column. Zeros, and those outside the matrix, are no entries. */
        private LoadedRows fromDiagonals(Shape shape, double[] real) {
            int[] offsets = required(Member.OFFSETS);
            if (dataShape.length != 2 || dataShape[0] != offsets.length) {
                throw file.error("the offsets and the diagonals disagree in number");
            }
            Coordinates entries = new Coordinates(file, shape, imaginary != null);
            for (int place = 0; place < real.length; place++) {
                int column = indexOf(place, 1);
                long row = (long) column - offsets[indexOf(place, 0)];
                if (row >= 0
                        && row < shape.rows()
                        && column < shape.cols()
                        && (real[place] != 0 || imaginaryAt(place) != 0)) {
                    entries.add(row, column, real[place], imaginaryAt(place));
                }
            }
            return entries.assemble(Mirroring.GENERAL);
        }

        /** Compressed rows of dense blocks, whose zeros are entries as they are for SciPy. */
        private LoadedRows fromBlocks(Shape shape, double[] real) {
            int[] starts = required(Member.INDPTR);
            int[] columns = required(Member.INDICES);
            if (dataShape.length != 3
                    || dataShape[0] != columns.length
                    || (starts.length - 1L) * dataShape[1] != shape.rows()
                    || starts.length == 0
                    || starts[0] != 0
                    || starts[starts.length - 1] != columns.length
                    || IntStream.range(1, starts.length).anyMatch(row -> starts[row] < starts[row - 1])) {
                throw file.error(
                        "the row starts, the indices and the blocks disagree with each other, or with the size");
            }
            int[] rows = new int[columns.length];
            IntStream.range(1, starts.length).forEach(row -> Arrays.fill(rows, starts[row - 1], starts[row], row - 1));
            Coordinates entries = new Coordinates(file, shape, imaginary != null);
            for (int place = 0; place < real.length; place++) {
                int block = indexOf(place, 0);
                entries.add(
                        (long) rows[block] * dataShape[1] + indexOf(place, 1),
                        (long) columns[block] * dataShape[2] + indexOf(place, 2),
                        real[place],
                        imaginaryAt(place));
            }
            return entries.assemble(Mirroring.GENERAL);
        }

        /** The index along an axis of the data's element that is stored at this place. */
        private int indexOf(int place, int axis) {
            int rest = place;
            for (int other = 0; other < dataShape.length; other++) {
                rest /= (dataByColumns ? other < axis : other > axis) ? dataShape[other] : 1;
            }
            return rest % dataShape[axis];
        }
    }
}
