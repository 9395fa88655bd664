package spmvm.run;

import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permute;
import spmvm.matrix.SparseMatrix;

/** A format with its parameters. C and σ are 0 where the format has none. */
public record Layout(Format format, int chunkHeight, int sigma, Permute permute) {
    /** Drops what the format has no use for, so that layouts that store the same are equal. */
    public static Layout of(Format format, int chunkHeight, int sigma, Permute permute, int rows, int cols) {
        return new Layout(
                format,
                format.chunkHeight(chunkHeight, rows),
                format.sigma(sigma, rows),
                rows == cols ? permute : Permute.ROWS);
    }

    public static Layout crs() {
        return new Layout(Format.CRS, 0, 0, Permute.ROWS);
    }

    public Conversion convert(CrsMatrix source) {
        long start = System.nanoTime();
        SparseMatrix matrix = format.convert(source, this);
        return new Conversion(this, matrix, matrix == source ? 0 : (System.nanoTime() - start) * 1e-9);
    }
}
