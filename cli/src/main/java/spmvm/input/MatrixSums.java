package spmvm.input;

import java.math.BigInteger;
import java.util.HexFormat;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import spmvm.matrix.CrsMatrix;
import spmvm.support.Parallel;

/** Figures of some rows of a matrix. Those of its parts add up to those of the whole. */
public record MatrixSums(long rows, long nnz, long squaredLengths, long entryHash) {
    public static MatrixSums of(CrsMatrix part, int firstRow) {
        return of(part, firstRow, false);
    }

    private static MatrixSums of(CrsMatrix part, int firstRow, boolean mirrored) {
        long squares = IntStream.range(0, part.rows())
                .mapToLong(row -> (long) part.rowLength(row) * part.rowLength(row))
                .sum();
        return new MatrixSums(part.rows(), part.nnz(), squares, entryHash(part, firstRow, mirrored));
    }

    /** Whether a matrix has the hash of its transpose. {@code whole} adds the sums of the other parts, so no entries are exchanged. */
    public static boolean isSymmetric(CrsMatrix part, int firstRow, UnaryOperator<MatrixSums> whole) {
        MatrixSums plain = whole.apply(of(part, firstRow, false));
        MatrixSums mirrored = whole.apply(of(part, firstRow, true));
        return plain.rows == part.cols() && plain.entryHash == mirrored.entryHash;
    }

    /** The standard deviation of the row lengths over their mean. It is computed exactly, so that no digits cancel. */
    public double zeta() {
        BigInteger spread = BigInteger.valueOf(rows)
                .multiply(BigInteger.valueOf(squaredLengths))
                .subtract(BigInteger.valueOf(nnz).pow(2));
        return nnz == 0 ? 0 : Math.sqrt(spread.doubleValue()) / nnz;
    }

    public String fingerprint(int cols) {
        return HexFormat.of().toHexDigits(entryHash + scramble((rows << 32) | cols));
    }

    private static long entryHash(CrsMatrix rows, int firstRow, boolean mirrored) {
        double[] imaginary = rows.imaginary().orElse(null);
        LongAdder total = new LongAdder();
        Parallel.forRanges(rows.rows(), (from, to) -> {
            long sum = 0;
            for (int row = from; row < to; row++) {
                for (int entry = rows.rowStart()[row]; entry < rows.rowStart()[row + 1]; entry++) {
                    int column = rows.columns()[entry];
                    long place =
                            mirrored ? scramble(column + 1L) + firstRow + row : scramble(firstRow + row + 1L) + column;
                    long hash = scramble(scramble(place) ^ Double.doubleToLongBits(rows.values()[entry]));
                    sum += imaginary == null ? hash : scramble(hash ^ Double.doubleToLongBits(imaginary[entry]));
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
