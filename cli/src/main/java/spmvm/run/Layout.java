package spmvm.run;

import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permute;
import spmvm.matrix.SparseMatrix;

/**
 * A format with its parameters. C and σ are 0 where the format has none.
 *
 * @param packedFor the kernel variant, for the one format whose storage depends on it
 */
public record Layout(Format format, int chunkHeight, int sigma, Permute permute, Variant packedFor) {
    /** Drops what the format has no use for, so that layouts that store the same are equal. */
    public static Layout of(Format format, int chunkHeight, int sigma, Permute permute, int rows, int cols) {
        return new Layout(
                format,
                format.chunkHeight(chunkHeight, rows),
                format.sigma(sigma, rows),
                rows == cols ? permute : Permute.ROWS,
                Variant.AUTO);
    }

    public static Layout crs() {
        return new Layout(Format.CRS, 0, 0, Permute.ROWS, Variant.AUTO);
    }

    public Layout forVariant(Variant variant) {
        return format == Format.SELL_PACKED ? new Layout(format, chunkHeight, sigma, permute, variant) : this;
    }

    /** The same format for a part of the matrix. */
    public Layout forPart(CrsMatrix part) {
        return of(format, chunkHeight, sigma, permute, part.rows(), part.cols()).forVariant(packedFor);
    }

    public Conversion convert(CrsMatrix source) {
        long start = System.nanoTime();
        SparseMatrix matrix = format.convert(source, this);
        return new Conversion(this, matrix, matrix == source ? 0 : (System.nanoTime() - start) * 1e-9);
    }
}
