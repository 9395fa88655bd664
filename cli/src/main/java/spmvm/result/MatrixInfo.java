package spmvm.result;

import java.util.HexFormat;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import spmvm.input.MatrixSource;
import spmvm.matrix.CrsMatrix;
import spmvm.support.Parallel;

/**
 * The matrix of a record. Its figures are null if it could not be loaded.
 *
 * @param source what {@code --matrix} was given
 * @param fingerprint a hash of its size and entries
 */
public record MatrixInfo(
        String name,
        String source,
        boolean synthetic,
        @Nullable Integer rows,
        @Nullable Integer cols,
        @Nullable Long nnz,
        @Nullable Double nnzPerRow,
        @Nullable Double zeta,
        @Nullable String fingerprint) {
    public static MatrixInfo unloaded(MatrixSource source) {
        return new MatrixInfo(source.name(), source.spec(), source.isSynthetic(), null, null, null, null, null, null);
    }

    public static MatrixInfo of(MatrixSource source, int rows, int cols, long nnz, double zeta, long entryHash) {
        return new MatrixInfo(
                source.name(),
                source.spec(),
                source.isSynthetic(),
                rows,
                cols,
                nnz,
                rows == 0 ? 0 : (double) nnz / rows,
                zeta,
                HexFormat.of().toHexDigits(entryHash + scramble(((long) rows << 32) | cols)));
    }

    public static MatrixInfo of(MatrixSource source, CrsMatrix matrix, double zeta) {
        return of(source, matrix.rows(), matrix.cols(), matrix.nnz(), zeta, entryHash(matrix, 0));
    }

    /** A sum over entries, so that the hashes of a matrix's parts add up to that of the whole. */
    public static long entryHash(CrsMatrix rows, int firstRow) {
        LongAdder total = new LongAdder();
        Parallel.forRanges(rows.rows(), (from, to) -> {
            long sum = 0;
            for (int row = from; row < to; row++) {
                long rowHash = scramble(firstRow + row + 1L);
                for (int entry = rows.rowStart()[row]; entry < rows.rowStart()[row + 1]; entry++) {
                    sum += scramble(
                            scramble(rowHash + rows.columns()[entry]) ^ Double.doubleToLongBits(rows.values()[entry]));
                }
            }
            total.add(sum);
        });
        return total.sum();
    }

    private static long scramble(long bits) {
        long product = (bits ^ (bits >>> 32)) * 0x9E3779B97F4A7C15L;
        return product ^ (product >>> 29);
    }
}
