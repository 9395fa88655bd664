package spmvm.input.market;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixReader;
import spmvm.input.Reading;
import spmvm.input.RowSelection;
import spmvm.machine.io.InputException;
import spmvm.support.Heap;

/** Reads Matrix Market text. It is the one reader that can keep only some of the rows as it goes. */
public final class MarketReader implements MatrixReader {
    public static final String SUFFIXES = "mtx|mm";
    private static final Pattern BANNER =
            Pattern.compile("(?im)%matrixmarket|^[ %]*+\\S*+ ++(matrix|vector) ++(coordinate|array) ");
    private static final Pattern SIZE_LINE = Pattern.compile("\\d+\\s+\\d+\\s+\\S+");

    @Override
    public Kind kind() {
        return new Kind("mtx", "Matrix Market", SUFFIXES, false, List.of());
    }

    public static boolean beginsWithBanner(String text) {
        return text.substring(0, Math.min(text.length(), 64))
                .toLowerCase(Locale.ROOT)
                .contains("%matrixmarket");
    }

    /** A file that has lost its banner has lost its symmetry too, so it is not left to pass as a list of edges. */
    @Override
    public boolean recognises(Head head) {
        return BANNER.matcher(head.text()).find()
                || head.lines()
                        .filter(line -> !line.isEmpty() && !line.startsWith("%"))
                        .findFirst()
                        .map(line -> head.hasSuffix(SUFFIXES)
                                && SIZE_LINE.matcher(line).matches())
                        .orElseGet(() -> head.text().isBlank() || head.hasSuffix(SUFFIXES));
    }

    @Override
    public LoadedRows read(Reading file) throws IOException {
        return read(file.in(), file.name(), matrixHeader(file.in(), file.name()).wanting(file.imaginary()), null, 0);
    }

    /** The length of each row, duplicates included. */
    public static int[] countRows(BufferedInputStream in, String name) throws IOException {
        Header header = matrixHeader(in, name);
        Heap.require(4L * header.rows(), "reading " + name);
        int[] lengths = new int[header.rows()];
        BodyReader.read(
                in, header, name, (entries, _) -> CrsAssembler.count(entries, header, 0, lengths, 0, lengths.length));
        return lengths;
    }

    /** The selected rows between some boundaries. */
    public static LoadedRows readRows(BufferedInputStream in, String name, RowSelection selection, int[] boundaries)
            throws IOException {
        return read(in, name, matrixHeader(in, name).wanting(selection.imaginary()), boundaries, selection.part());
    }

    /** A matrix, or a vector as one column. */
    public static LoadedRows readColumns(BufferedInputStream in, String name, boolean imaginary) throws IOException {
        return read(in, name, HeaderParser.parse(in, name).wanting(imaginary), null, 0);
    }

    private static Header matrixHeader(BufferedInputStream in, String name) throws IOException {
        Header header = HeaderParser.parse(in, name);
        if (header.vector()) {
            throw InputException.at(name, 1, "this is a vector, not a matrix; a vector goes to --x");
        }
        return header;
    }

    private static LoadedRows read(InputStream in, String name, Header header, int @Nullable [] parts, int part)
            throws IOException {
        int[] boundaries = parts == null ? new int[] {0, header.rows()} : parts;
        EntryStore store = new EntryStore(header, name, boundaries[part], boundaries[part + 1]);
        BodyReader.read(in, header, name, store);
        return store.assemble(boundaries)
                .after(header.hasVectors() ? List.of("the vectors that follow the entries are left out") : List.of());
    }
}
