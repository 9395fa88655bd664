package spmvm.input.generate;

import spmvm.input.LoadedRows;
import spmvm.input.MatrixSource;
import spmvm.input.RowSelection;
import spmvm.matrix.CrsMatrix;
import spmvm.support.Parallel;

/** Another source's pattern with values uniform between −1 and 1. */
public record RandomValues(MatrixSource original) implements MatrixSource {
    @Override
    public String name() {
        return original.name() + " (random values)";
    }

    @Override
    public String spec() {
        return original.spec();
    }

    @Override
    public boolean isSynthetic() {
        return original.isSynthetic();
    }

    @Override
    public LoadedRows load(RowSelection selection) {
        LoadedRows loaded = original.load(selection);
        CrsMatrix matrix = loaded.matrix();
        int firstRow = loaded.boundaries()[selection.part()];
        Noise noise = new Noise(1);
        // The matrix was just made and nobody else has it, so its values can change in place.
        Parallel.forRanges(matrix.rows(), (from, to) -> {
            for (int row = from; row < to; row++) {
                for (int entry = matrix.rowStart()[row]; entry < matrix.rowStart()[row + 1]; entry++) {
                    matrix.values()[entry] = 2 * noise.uniform(firstRow + row, matrix.columns()[entry]) - 1;
                }
            }
        });
        return loaded;
    }
}
