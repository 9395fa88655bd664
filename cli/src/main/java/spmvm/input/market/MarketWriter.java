package spmvm.input.market;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import spmvm.kernel.Operation;
import spmvm.machine.io.AtomicFile;
import spmvm.matrix.CrsMatrix;

/** Writes Matrix Market files that read back bit for bit, compressed if their name ends in {@code .gz}. */
public final class MarketWriter {
    private static final int LINES_PER_PIECE = 1 << 15;
    private static final int PIECES_AT_ONCE = 16;

    private MarketWriter() {}

    public static void writeMatrix(Path file, CrsMatrix matrix, String comment) {
        double[] imaginary = matrix.imaginary().orElse(null);
        String header = "%%MatrixMarket matrix coordinate " + (imaginary == null ? "real" : "complex") + " general\n% "
                + comment.replaceAll("[\\r\\n]", " ") + "\n" + matrix.rows() + " " + matrix.cols() + " " + matrix.nnz()
                + "\n";
        write(file, header, matrix.nnz(), (from, to, text) -> {
            int found = Arrays.binarySearch(matrix.rowStart(), from);
            int row = found >= 0 ? found : -found - 2;
            for (int entry = from; entry < to; entry++) {
                while (matrix.rowStart()[row + 1] <= entry) {
                    row++;
                }
                appendValue(
                        text.append(row + 1)
                                .append(' ')
                                .append(matrix.columns()[entry] + 1)
                                .append(' '),
                        matrix.values()[entry]);
                if (imaginary != null) {
                    appendValue(text.append(' '), imaginary[entry]);
                }
                text.append('\n');
            }
        });
    }

    /** Writes an X or Y as a dense array, column by column, which is the form of a vector that all readers know. */
    public static void writeVectors(Path file, double[] vectors, Operation operation) {
        int rows = vectors.length / operation.width();
        String header = "%%MatrixMarket matrix array " + (operation.complex() ? "complex" : "real") + " general\n"
                + rows + " " + operation.vectors() + "\n";
        write(file, header, rows * operation.vectors(), (from, to, text) -> {
            for (int line = from; line < to; line++) {
                int first = line % rows * operation.width() + line / rows * operation.parts();
                appendValue(text, vectors[first]);
                if (operation.complex()) {
                    appendValue(text.append(' '), vectors[first + 1]);
                }
                text.append('\n');
            }
        });
    }

    private static void appendValue(StringBuilder text, double value) {
        if (Double.isFinite(value)) {
            text.append(value);
        } else {
            text.append(Double.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf");
        }
    }

    private interface Lines {
        void append(int from, int to, StringBuilder text);
    }

    private static void write(Path file, String header, int lineCount, Lines lines) {
        boolean gzip = file.toString().toLowerCase(Locale.ROOT).endsWith(".gz");
        int pieces = Math.ceilDiv(lineCount, LINES_PER_PIECE);
        AtomicFile.streamOutput(file, raw -> {
            try (OutputStream out = gzip ? new GZIPOutputStream(raw, 1 << 16) : raw) {
                out.write(header.getBytes(UTF_8));
                for (int first = 0; first < pieces; first += PIECES_AT_ONCE) {
                    for (byte[] piece : IntStream.range(first, Math.min(pieces, first + PIECES_AT_ONCE))
                            .parallel()
                            .mapToObj(number -> render(lines, number, lineCount))
                            .toList()) {
                        out.write(piece);
                    }
                }
            }
        });
    }

    private static byte[] render(Lines lines, int piece, int lineCount) {
        StringBuilder text = new StringBuilder();
        lines.append(piece * LINES_PER_PIECE, Math.min(lineCount, (piece + 1) * LINES_PER_PIECE), text);
        return text.toString().getBytes(US_ASCII);
    }
}
