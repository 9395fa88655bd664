package spmvm.input.market;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;
import spmvm.input.LoadedRows;
import spmvm.input.RowSelection;
import spmvm.io.InputException;
import spmvm.support.Heap;

/** Reads Matrix Market text. It is the one reader that can keep only some of the rows as it goes. */
public final class MarketReader {
    private MarketReader() {}

    /** The length of each row, duplicates included. */
    public static int[] countRows(BufferedInputStream in, String name) throws IOException {
        Header header = matrixHeader(in, name);
        Heap.require(4L * header.rows(), "reading " + name);
        int[] lengths = new int[header.rows()];
        BodyReader.read(
                in, header, name, (entries, _) -> CrsAssembler.count(entries, header, 0, lengths, 0, lengths.length));
        return lengths;
    }

    /** The selected rows between some boundaries; without any, all rows. */
    public static LoadedRows readRows(
            BufferedInputStream in, String name, RowSelection selection, int @Nullable [] boundaries)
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
        return store.assemble(boundaries);
    }
}
