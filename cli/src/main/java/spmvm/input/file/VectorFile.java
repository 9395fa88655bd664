package spmvm.input.file;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.input.LoadedRows;
import spmvm.input.RowSelection;
import spmvm.input.market.MarketReader;
import spmvm.input.stream.Streams;
import spmvm.input.stream.TextLines;
import spmvm.kernel.Operation;
import spmvm.machine.io.InputException;
import spmvm.matrix.CrsMatrix;

/**
 * The user's X: a Matrix Market vector or array, or bare columns of numbers.
 *
 * @param columns one for each vector
 */
public record VectorFile(CrsMatrix columns, List<String> warnings) {
    /**
     * Throws {@link InputException} unless the file holds {@code vectors} vectors of this length. A single one may be a
     * row.
     */
    public static VectorFile read(String path, int length, int vectors, boolean imaginary) {
        MatrixFile file = new MatrixFile(path);
        LoadedRows loaded = file.read((content, name) -> {
            BufferedInputStream in = Streams.normalise(content);
            String head = Streams.head(in).toLowerCase(Locale.ROOT);
            return head.startsWith("%%") || head.contains("%matrixmarket")
                    ? MarketReader.readColumns(in, name, imaginary)
                    : readBare(in, name, length);
        });
        CrsMatrix found =
                vectors == 1 && loaded.matrix().rows() == 1 ? loaded.matrix().transposed() : loaded.matrix();
        if (found.cols() != vectors) {
            throw new InputException(file.label() + ": this is a " + found.rows() + " x " + found.cols()
                    + " matrix, not " + (vectors == 1 ? "a vector" : vectors + " vectors side by side"));
        }
        if (found.rows() != length) {
            throw new InputException(
                    file.label() + ": x has " + found.rows() + " elements, but the matrix has " + length + " columns");
        }
        Stream<String> warnings = loaded.warnings().stream().map(warning -> file.label() + ": " + warning);
        return new VectorFile(found, warnings.toList());
    }

    private static LoadedRows readBare(InputStream in, String name, int length) throws IOException {
        TextLines lines = new TextLines(in, name);
        DoubleStream.Builder numbers = DoubleStream.builder();
        List<String> fields = lines.nextFields();
        int width = fields.size();
        int rows = 0;
        for (; !fields.isEmpty(); fields = lines.nextFields(), rows++) {
            if (fields.size() != width || rows > 2L * length + 1000) {
                throw lines.error(
                        fields.size() != width
                                ? "this line has " + fields.size() + " numbers, and the first had " + width
                                : "x has far more than the " + length + " elements that it needs");
            }
            fields.forEach(field -> numbers.add(lines.number(field)));
        }
        if (rows == 0) {
            throw lines.error("the file holds no numbers");
        }
        double[] values = numbers.build().toArray();
        int[] starts = IntStream.rangeClosed(0, rows).map(row -> row * width).toArray();
        int[] columns = IntStream.range(0, values.length).map(i -> i % width).toArray();
        return RowSelection.ALL.from(new CrsMatrix(rows, width, starts, columns, values), List.of());
    }

    /** As many of the first vectors as an operation takes, in its layout. */
    public double[] as(Operation operation) {
        double[] x = operation.newVectors(columns.rows());
        double[] imaginary = operation.complex() ? columns.imaginary().orElse(null) : null;
        for (int row = 0; row < columns.rows(); row++) {
            for (int entry = columns.rowStart()[row];
                    entry < columns.rowStart()[row + 1] && columns.columns()[entry] < operation.vectors();
                    entry++) {
                int place = row * operation.width() + columns.columns()[entry] * operation.parts();
                x[place] = columns.values()[entry];
                if (imaginary != null) {
                    x[place + 1] = imaginary[entry];
                }
            }
        }
        return x;
    }
}
