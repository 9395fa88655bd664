package spmvm.input.market;

import java.io.BufferedInputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixSource;
import spmvm.input.RowSelection;
import spmvm.io.InputException;
import spmvm.matrix.CrsMatrix;
import spmvm.support.Heap;

/** A Matrix Market file, plain or packed, or standard input if its path is {@code -}. */
public final class MarketFile implements MatrixSource {
    private static final Pattern MATRIX_NAME = Pattern.compile("(?is).*\\.(mtx|mm)(\\.(gz|bz2|xz|zip))?");
    private static final Pattern SUFFIXES = Pattern.compile("(?i)(?<=.)(\\.(mtx|mm|tar))?(\\.(gz|tgz|bz2|xz|zip))?$");

    private final String path;

    public MarketFile(String path) {
        this.path = path;
    }

    static boolean hasMatrixName(String name) {
        return MATRIX_NAME.matcher(name).matches();
    }

    /** Whether a file in a folder should be taken for a matrix or an archive of one. */
    public static boolean isListed(String name) {
        return !name.startsWith(".")
                && (hasMatrixName(name) || name.matches("(?is).*\\.(tar|tgz|zip|tar\\.(gz|bz2|xz))"));
    }

    @Override
    public String name() {
        return path.equals("-")
                ? "stdin"
                : SUFFIXES.matcher(new File(path).getName()).replaceFirst("");
    }

    @Override
    public String spec() {
        return path;
    }

    @Override
    public LoadedRows load(RowSelection selection) {
        if (selection.parts() == 1) {
            return read((in, name) -> readRows(in, name, matrixHeader(in, name), null, 0));
        }
        if (path.equals("-") || (Files.exists(Path.of(path)) && !Files.isRegularFile(Path.of(path)))) {
            throw new InputException(
                    label() + ": each rank reads the file twice, so it cannot be a pipe or standard input");
        }
        int[] lengths = read(MarketFile::countRows);
        int[] boundaries = selection.boundaries(lengths.length, () -> lengths);
        return read((in, name) -> readRows(in, name, matrixHeader(in, name), boundaries, selection.part()));
    }

    /** Reads a vector, or a matrix with one row or one column, and passes on its warnings. */
    public double[] loadVector(Consumer<String> warnings) {
        LoadedRows loaded = read((in, name) -> readRows(in, name, HeaderParser.parse(in, name), null, 0));
        CrsMatrix matrix = loaded.matrix();
        if (matrix.rows() != 1 && matrix.cols() != 1) {
            throw new InputException(
                    label() + ": this is a " + matrix.rows() + " x " + matrix.cols() + " matrix, not a vector");
        }
        loaded.warnings().forEach(warning -> warnings.accept(label() + ": " + warning));
        double[] vector = new double[matrix.rows() * matrix.cols()];
        for (int row = 0; row < matrix.rows(); row++) {
            for (int entry = matrix.rowStart()[row]; entry < matrix.rowStart()[row + 1]; entry++) {
                vector[row + matrix.columns()[entry]] = matrix.values()[entry];
            }
        }
        return vector;
    }

    private String label() {
        return path.equals("-") ? "standard input" : path;
    }

    private <T> T read(Containers.TextReader<T> reader) {
        try {
            if (path.equals("-")) {
                return Containers.read(System.in, label(), reader);
            }
            try (InputStream in = new FileInputStream(path)) {
                return Containers.read(in, path, reader);
            }
        } catch (FileNotFoundException unopened) {
            String cause = Files.isDirectory(Path.of(path))
                    ? "this is a folder"
                    : Files.notExists(Path.of(path)) ? "no such file" : "cannot open it: " + unopened.getMessage();
            throw new InputException(path + ": " + cause, unopened);
        } catch (IOException failure) {
            throw InputException.unreadable(label(), failure);
        }
    }

    private static Header matrixHeader(BufferedInputStream in, String name) throws IOException {
        Header header = HeaderParser.parse(in, name);
        if (header.vector()) {
            throw InputException.at(name, 1, "this is a vector, not a matrix; a vector goes to --x");
        }
        return header;
    }

    private static int[] countRows(BufferedInputStream in, String name) throws IOException {
        Header header = matrixHeader(in, name);
        Heap.require(4L * header.rows(), "reading " + name);
        int[] lengths = new int[header.rows()];
        BodyReader.read(
                in, header, name, (entries, _) -> CrsAssembler.count(entries, header, 0, lengths, 0, lengths.length));
        return lengths;
    }

    private static LoadedRows readRows(InputStream in, String name, Header header, int @Nullable [] parts, int part)
            throws IOException {
        int[] boundaries = parts == null ? new int[] {0, header.rows()} : parts;
        EntryStore store = new EntryStore(header, name, boundaries[part], boundaries[part + 1]);
        BodyReader.read(in, header, name, store);
        TriangleCheck.require(store, name);
        CrsAssembler assembler = new CrsAssembler(store, name);
        List<String> warnings = new ArrayList<>();
        if (header.field() == Header.Field.COMPLEX) {
            warnings.add("the file is complex, and only its real part is used");
        }
        int duplicates = assembler.duplicates();
        if (duplicates > 0) {
            warnings.add(
                    duplicates + (duplicates == 1 ? " duplicate entry was" : " duplicate entries were") + " summed");
        }
        return new LoadedRows(assembler.matrix(), boundaries, warnings);
    }
}
