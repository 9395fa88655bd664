package spmvm.input.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixReader;
import spmvm.input.MatrixSource;
import spmvm.input.RowSelection;
import spmvm.input.foreign.BoeingReader;
import spmvm.input.foreign.EdgeListReader;
import spmvm.input.foreign.MatlabReader;
import spmvm.input.foreign.NpzReader;
import spmvm.input.foreign.PetscReader;
import spmvm.input.foreign.SmtxReader;
import spmvm.input.market.MarketReader;
import spmvm.input.stream.Containers;
import spmvm.input.stream.FileNames;
import spmvm.input.stream.Streams;
import spmvm.io.InputException;

/** A matrix file of any kind, plain or packed, or standard input if its path is {@code -}. */
public record MatrixFile(String spec) implements MatrixSource {
    private static final List<MatrixReader> BINARY_READERS =
            List.of(new NpzReader(), new PetscReader(), new MatlabReader());

    /** What none of these recognises is taken for Matrix Market, whose reader says what is wrong with it. */
    private static final List<MatrixReader> TEXT_READERS =
            List.of(new BoeingReader(), new SmtxReader(), new EdgeListReader());

    @Override
    public String name() {
        return spec.equals("-") ? "stdin" : FileNames.withoutSuffixes(new File(spec).getName());
    }

    /** Either the selected rows, or what is needed to read them in a second pass. */
    private record FirstPass(@Nullable LoadedRows rows, int[] rowLengths) {}

    @Override
    public LoadedRows load(RowSelection selection) {
        if (selection.parts() > 1
                && (spec.equals("-") || (Files.exists(Path.of(spec)) && !Files.isRegularFile(Path.of(spec))))) {
            throw new InputException(
                    label() + ": each rank reads the file twice, so it cannot be a pipe or standard input");
        }
        FirstPass first = read((in, name) -> readFirst(in, name, selection));
        if (first.rows() != null) {
            return first.rows();
        }
        int[] boundaries = selection.boundaries(first.rowLengths().length, first::rowLengths);
        return read((in, name) -> MarketReader.readRows(Streams.normalise(in), name, selection, boundaries));
    }

    private static FirstPass readFirst(BufferedInputStream content, String name, RowSelection selection)
            throws IOException {
        BufferedInputStream in = content;
        Optional<MatrixReader> reader = readerOf(in, BINARY_READERS);
        if (reader.isEmpty()) {
            in = Streams.normalise(in);
            reader = head(in).toLowerCase(Locale.ROOT).contains("%matrixmarket")
                    ? Optional.empty()
                    : readerOf(in, TEXT_READERS);
        }
        if (reader.isPresent()) {
            LoadedRows whole = reader.get().read(in, name, selection.imaginary());
            return new FirstPass(selection.from(whole.matrix(), whole.warnings()), new int[0]);
        }
        ForeignFormats.identify(head(in)).ifPresent(description -> {
            throw InputException.at(name, 1, description);
        });
        return selection.parts() == 1
                ? new FirstPass(MarketReader.readRows(in, name, selection, null), new int[0])
                : new FirstPass(null, MarketReader.countRows(in, name));
    }

    static String head(BufferedInputStream in) throws IOException {
        return new String(Streams.peek(in, MatrixReader.HEAD_BYTES), ISO_8859_1);
    }

    private static Optional<MatrixReader> readerOf(BufferedInputStream in, List<MatrixReader> readers)
            throws IOException {
        String head = head(in);
        return readers.stream().filter(reader -> reader.recognises(head)).findFirst();
    }

    String label() {
        return spec.equals("-") ? "standard input" : spec;
    }

    <T> T read(Containers.ContentReader<T> reader) {
        try {
            if (spec.equals("-")) {
                return Containers.read(System.in, label(), reader);
            }
            try (InputStream in = new FileInputStream(spec)) {
                return Containers.read(in, spec, reader);
            }
        } catch (FileNotFoundException unopened) {
            String cause = Files.isDirectory(Path.of(spec))
                    ? "this is a folder"
                    : Files.notExists(Path.of(spec)) ? "no such file" : "cannot open it: " + unopened.getMessage();
            throw new InputException(spec + ": " + cause, unopened);
        } catch (IOException failure) {
            throw InputException.unreadable(label(), failure);
        }
    }
}
