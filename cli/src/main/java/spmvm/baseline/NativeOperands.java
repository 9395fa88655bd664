package spmvm.baseline;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import spmvm.kernel.Operation;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;

/**
 * A CRS matrix with its X and Y, in native memory on huge pages and in an operation's value type.
 *
 * @param mirrored whether the matrix is the lower triangle of a symmetric one
 */
public record NativeOperands(
        Arena arena,
        CrsMatrix matrix,
        Operation operation,
        boolean mirrored,
        MemorySegment rowStart,
        MemorySegment columns,
        MemorySegment values,
        MemorySegment x,
        MemorySegment y) {
    static NativeOperands of(Arena arena, CrsMatrix matrix, Operation operation, boolean mirrored) {
        MemorySegment values = HugePages.allocate(arena, (long) operation.valueBytes() * matrix.nnz());
        write(matrix.values(), values, operation.precision(), 0, operation.parts());
        matrix.imaginary()
                .filter(_ -> operation.complex())
                .ifPresent(parts -> write(parts, values, operation.precision(), 1, 2));
        return new NativeOperands(
                arena,
                matrix,
                operation,
                mirrored,
                HugePages.copyOf(arena, MemorySegment.ofArray(matrix.rowStart())),
                HugePages.copyOf(arena, MemorySegment.ofArray(matrix.columns())),
                values,
                HugePages.allocate(arena, (long) operation.rowBytes() * matrix.cols()),
                HugePages.allocate(arena, (long) operation.rowBytes() * matrix.rows()));
    }

    private static void write(double[] source, MemorySegment target, Precision precision, int first, int step) {
        for (int i = 0; i < source.length; i++) {
            if (precision == Precision.DOUBLE) {
                target.setAtIndex(JAVA_DOUBLE, first + (long) i * step, source[i]);
            } else {
                target.setAtIndex(JAVA_FLOAT, first + (long) i * step, (float) source[i]);
            }
        }
    }

    /** The letter by which the BLAS name the value type. */
    char typeLetter() {
        return (operation.precision() == Precision.DOUBLE ? "dz" : "sc").charAt(operation.parts() - 1);
    }

    /** The number 1 in the value type. */
    MemorySegment one() {
        MemorySegment one = arena.allocate(operation.valueBytes(), Double.BYTES);
        write(new double[] {1}, one, operation.precision(), 0, 1);
        return one;
    }

    void setX(double[] source) {
        matrix.columnOrder().requireSize(source, operation.width());
        write(source, x, operation.precision(), 0, 1);
    }

    void readY(double[] target) {
        Arrays.setAll(
                target,
                i -> operation.precision() == Precision.DOUBLE
                        ? y.getAtIndex(JAVA_DOUBLE, i)
                        : y.getAtIndex(JAVA_FLOAT, i));
    }
}
