package spmvm.input.generate;

import java.util.Arrays;
import java.util.List;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixSource;
import spmvm.input.RowSelection;
import spmvm.io.InputException;
import spmvm.io.Text;
import spmvm.matrix.CrsMatrix;
import spmvm.support.Heap;
import spmvm.support.Parallel;

/** A matrix named {@code gen:...}. */
public final class GeneratedMatrix implements MatrixSource {
    public static final String PREFIX = "gen:";

    private final String spec;
    private final SparsityPattern pattern;
    private final GeneratorSpec.Values kind;
    private final Noise valueNoise;
    private final boolean symmetric;

    /** Throws {@link spmvm.io.UsageException} if the text names no generator or sets a parameter wrongly. */
    public GeneratedMatrix(String spec) {
        this.spec = spec;
        GeneratorSpec parsed = new GeneratorSpec(spec);
        Noise noise = new Noise(parsed.seed());
        pattern = parsed.generator().pattern(parsed, noise.fork(0));
        kind = parsed.values();
        symmetric = parsed.generator().isSymmetric();
        valueNoise = noise.fork(1);
    }

    @Override
    public String name() {
        return spec;
    }

    @Override
    public String spec() {
        return spec;
    }

    @Override
    public boolean isSynthetic() {
        return true;
    }

    @Override
    public LoadedRows load(RowSelection selection) {
        if (Math.max(pattern.rows(), pattern.cols()) > CrsMatrix.MAX_DIMENSION) {
            throw new InputException(
                    Text.format("%s: too many rows or columns; the limit is %,d", spec, CrsMatrix.MAX_DIMENSION));
        }
        requireRoom((long) (pattern.roughEntries() / selection.parts()), selection.parts() == 1 ? pattern.rows() : 0);
        Heap.require(Integer.BYTES * pattern.rows(), spec);
        int[] lengths = rowLengths();
        int[] boundaries = selection.boundaries(lengths.length, () -> lengths);
        int first = boundaries[selection.part()];
        int rows = boundaries[selection.part() + 1] - first;
        requireRoom(Arrays.stream(lengths, first, first + rows).asLongStream().sum(), rows);
        int[] rowStart = new int[rows + 1];
        for (int row = 0; row < rows; row++) {
            rowStart[row + 1] = rowStart[row] + lengths[first + row];
        }
        return new LoadedRows(fill(first, rowStart), boundaries, List.of());
    }

    private void requireRoom(long entries, long rows) {
        if (entries > Heap.MAX_ENTRIES) {
            throw new InputException(
                    Text.format("%s: about %,d entries; the limit is %,d", spec, entries, Heap.MAX_ENTRIES));
        }
        Heap.require(12 * entries + 4 * rows, spec);
    }

    private int[] rowLengths() {
        int[] lengths = new int[(int) pattern.rows()];
        Parallel.forRanges(lengths.length, (from, to) -> {
            RowColumns columns = new RowColumns((int) pattern.cols());
            for (int row = from; row < to; row++) {
                lengths[row] = columns.make(pattern, row);
            }
        });
        return lengths;
    }

    private CrsMatrix fill(int firstRow, int[] rowStart) {
        int rows = rowStart.length - 1;
        int[] columns = new int[rowStart[rows]];
        double[] values = new double[rowStart[rows]];
        Parallel.forRanges(rows, (from, to) -> {
            RowColumns made = new RowColumns((int) pattern.cols());
            for (int row = from; row < to; row++) {
                int length = made.make(pattern, firstRow + row);
                for (int i = 0; i < length; i++) {
                    columns[rowStart[row] + i] = made.column(i);
                    values[rowStart[row] + i] = value(firstRow + row, made.column(i), length);
                }
            }
        });
        return new CrsMatrix(rows, (int) pattern.cols(), rowStart, columns, values);
    }

    private double value(int row, int column, int rowLength) {
        return switch (kind) {
            case RANDOM -> valueNoise.entry(row, column, symmetric);
            case CONSTANT -> row == column ? rowLength : -1;
            case ONES -> 1;
        };
    }
}
