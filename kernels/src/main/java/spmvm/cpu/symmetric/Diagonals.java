package spmvm.cpu.symmetric;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.cpu.product.PaddingGuard;
import spmvm.cpu.product.PlacedValues;
import spmvm.cpu.product.ValueSource;
import spmvm.matrix.CrsMatrix;
import spmvm.support.Heap;
import spmvm.support.Sampling;

/**
 * The diagonals on and below the main one that are nearly full, each as one array. A row reads its own element of each,
 * and for the upper triangle that of a later row. So they need no indices, and write only the row's own element of y.
 */
final class Diagonals {
    private static final int SAMPLED_ROWS = 2048;

    private static final double FULL_ENOUGH = 0.6;

    /** The diagonals begin at different places of a page, so that they do not compete for the same sets of a cache. */
    private static final int PAGE_VALUES = 1024;

    private static final int STAGGER_VALUES = 80;

    private static final int BUFFERED_ROWS = 256;

    /** How far below the main diagonal each lies, ascending. */
    final int[] distances;

    /** From the beginning of one diagonal to that of the next. */
    final int pitch;

    /** By diagonal and row. Padding stands where there is no entry, and after the last row. */
    final ValueSource values;

    final StoredValues form;

    /** The distances of the diagonals that are worth taking out, from a sample of the rows. */
    static int[] find(CrsMatrix matrix) {
        int[] sample = Sampling.spreadOver(matrix.rows(), SAMPLED_ROWS);
        Map<Integer, Long> counts = Arrays.stream(sample)
                .flatMap(row -> Arrays.stream(matrix.columns(), matrix.rowStart()[row], matrix.rowStart()[row + 1])
                        .map(column -> row - column))
                .filter(distance -> distance >= 0)
                .boxed()
                .collect(Collectors.groupingBy(Function.identity(), Collectors.counting()));
        return counts.entrySet().stream()
                .filter(count -> count.getValue() >= FULL_ENOUGH * sample.length)
                .mapToInt(Map.Entry::getKey)
                .sorted()
                .toArray();
    }

    Diagonals(CrsMatrix matrix, int[] distances, boolean changingValues) {
        this.distances = distances;
        long length = Math.ceilDiv((long) matrix.rows() + reach(), PAGE_VALUES) * PAGE_VALUES + STAGGER_VALUES;
        Heap.requireEntries(length * distances.length, "sell-symmetric");
        pitch = (int) length;
        values = new ValueSource(
                pitch * distances.length, (from, to, sink) -> write(matrix, from, Math.min(to, pitch), sink));
        form = changingValues || distances.length == 0
                ? StoredValues.FULL
                : StoredValues.narrowestFor(values, matrix.rows());
    }

    /** Writes some rows of all diagonals, so that CRS is read only once. */
    private void write(CrsMatrix matrix, int fromRow, int toRow, ValueSource.Sink sink) {
        double[][] buffers = new double[fromRow < toRow ? distances.length : 0][BUFFERED_ROWS];
        for (int first = fromRow; first < toRow; first += BUFFERED_ROWS) {
            int count = Math.min(BUFFERED_ROWS, toRow - first);
            for (double[] buffer : buffers) {
                Arrays.fill(buffer, PaddingGuard.PADDING);
            }
            for (int row = first; row < Math.min(matrix.rows(), first + count); row++) {
                copyRow(matrix, row, buffers, row - first);
            }
            for (int diagonal = 0; diagonal < distances.length; diagonal++) {
                sink.put(diagonal * pitch + first, buffers[diagonal], 0, count);
            }
        }
    }

    private void copyRow(CrsMatrix matrix, int row, double[][] buffers, int place) {
        int[] columns = matrix.columns();
        int diagonal = distances.length - 1;
        for (int entry = matrix.rowStart()[row], end = matrix.rowStart()[row + 1];
                entry < end && columns[entry] <= row;
                entry++) {
            int distance = row - columns[entry];
            while (diagonal > 0 && distances[diagonal] > distance) {
                diagonal--;
            }
            if (distances[diagonal] == distance) {
                buffers[diagonal][place] = PaddingGuard.asEntry(matrix.values()[entry]);
            }
        }
    }

    void visitEntries(PlacedValues.Visitor visitor) {
        double[] all = values.toArray();
        for (int diagonal = 0; diagonal < distances.length; diagonal++) {
            for (int row = 0; row < pitch; row++) {
                if (!PaddingGuard.isPadding(all[diagonal * pitch + row])) {
                    visitor.visit(diagonal * pitch + row, row, row - distances[diagonal]);
                }
            }
        }
    }

    /** The greatest distance. */
    int reach() {
        return distances.length == 0 ? 0 : distances[distances.length - 1];
    }

    /** One term of each row's sum: row i adds {@code values[value + i] * x[column + i]}. */
    record Term(int value, int column) {}

    Term ownTerm(int diagonal) {
        return new Term(diagonal * pitch, -distances[diagonal]);
    }

    /** The term of the upper triangle, for the row that lies {@code lag} rows before row i. */
    Term mirroredTerm(int diagonal, int lag) {
        return new Term(diagonal * pitch + distances[diagonal] - lag, distances[diagonal] - lag);
    }

    List<Term> terms() {
        return IntStream.range(0, distances.length)
                .boxed()
                .flatMap(i -> distances[i] > 0 ? Stream.of(mirroredTerm(i, 0), ownTerm(i)) : Stream.of(ownTerm(i)))
                .toList();
    }
}
