package spmvm.input.file;

import java.io.BufferedInputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixReader;
import spmvm.input.MatrixSource;
import spmvm.input.ReadOptions;
import spmvm.input.Reading;
import spmvm.input.RowSelection;
import spmvm.input.graph.HypreReader;
import spmvm.input.market.MarketReader;
import spmvm.input.stream.Containers;
import spmvm.input.stream.Streams;
import spmvm.machine.io.InputException;
import spmvm.support.Lists;

/** A matrix file of any kind, plain or packed, or standard input if its path is {@code -}. */
public record MatrixFile(String spec, ReadOptions options) implements MatrixSource {
    public MatrixFile(String spec) {
        this(spec, ReadOptions.NONE);
    }

    @Override
    public String source() {
        return Stream.concat(Stream.of(spec), options.arguments().stream()).collect(Collectors.joining(" "));
    }

    @Override
    public String name() {
        return spec.equals("-") ? "stdin" : Readers.withoutSuffixes(new File(spec).getName());
    }

    @Override
    public List<String> files() {
        return HypreReader.isPart(spec) ? Lists.concat(List.of(spec), HypreReader.partsBeside(spec)) : List.of(spec);
    }

    @Override
    public boolean canLoadTwice() {
        return !spec.equals("-") && (Files.notExists(Path.of(spec)) || Files.isRegularFile(Path.of(spec)));
    }

    /** A program can set a file's time of modification back, but not that of its last change. */
    @Override
    public Optional<String> stamp() {
        if (!canLoadTwice() || HypreReader.isPart(spec)) {
            return Optional.empty();
        }
        try {
            Path file = Path.of(spec);
            return Optional.of(Files.size(file) + " " + Files.getLastModifiedTime(file) + " "
                    + Files.getAttribute(file, "unix:ctime"));
        } catch (IOException | UnsupportedOperationException unknown) {
            return Optional.empty();
        }
    }

    /** Either the selected rows, or what is needed to read them in a second pass. */
    private record FirstPass(
            MatrixReader.Kind kind, @Nullable LoadedRows rows, int[] rowLengths) {}

    @Override
    public LoadedRows load(RowSelection selection) {
        if (selection.parts() > 1 && !canLoadTwice()) {
            throw new InputException(
                    label() + ": each rank reads the file twice, so it cannot be a pipe or standard input");
        }
        FirstPass first = read((in, name) -> readFirst(in, name, selection));
        LoadedRows rows = first.rows();
        if (rows == null) {
            int[] boundaries = selection.boundaries(first.rowLengths().length, first::rowLengths);
            rows = read((in, name) -> MarketReader.readRows(Streams.normalise(in), name, selection, boundaries));
        }
        return rows.after(options.given().keySet().stream()
                .filter(key -> !key.equals(Readers.KIND) && !first.kind().keys().contains(key))
                .map(key -> "--read " + key.name() + " does not apply to this kind of file, "
                        + first.kind().name())
                .sorted()
                .toList());
    }

    private FirstPass readFirst(BufferedInputStream content, String name, RowSelection selection) throws IOException {
        Readers.Choice choice = Readers.choose(content, name, options);
        MatrixReader reader = choice.reader();
        if (reader instanceof MarketReader && selection.parts() > 1) {
            return new FirstPass(reader.kind(), null, MarketReader.countRows(choice.in(), name));
        }
        LoadedRows whole = reader.read(new Reading(choice.in(), name, selection.imaginary(), options));
        return new FirstPass(reader.kind(), selection.from(whole.matrix(), whole.warnings()), new int[0]);
    }

    String label() {
        return spec.equals("-") ? "standard input" : spec;
    }

    <T> T read(Containers.ContentReader<T> reader) {
        try {
            if (spec.equals("-")) {
                return Containers.read(System.in, label(), Readers::rank, reader);
            }
            try (InputStream in = new FileInputStream(spec)) {
                return Containers.read(in, spec, Readers::rank, reader);
            }
        } catch (FileNotFoundException unopened) {
            String cause = Files.isDirectory(Path.of(spec))
                    ? "this is a folder"
                    : Files.notExists(Path.of(spec))
                            ? InputException.describeMissing(spec, "no such file")
                            : "cannot open it: " + unopened.getMessage();
            throw new InputException(spec + ": " + cause, unopened);
        } catch (IOException failure) {
            throw InputException.unreadable(label(), failure);
        }
    }
}
