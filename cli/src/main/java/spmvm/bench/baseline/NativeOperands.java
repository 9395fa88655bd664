package spmvm.bench.baseline;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import spmvm.cpu.product.Ownership;
import spmvm.cpu.product.Placement;
import spmvm.kernel.Operation;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;

/**
 * A CRS matrix with its X and Y, in an operation's value type. They are placed as our own kernels' arrays are.
 *
 * @param arena for the small arguments of calls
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

    /** Lets each thread of the placement's team write its share of the rows. */
    static NativeOperands place(Placement placement, Arena arena, CrsMatrix matrix, boolean mirrored) {
        Ownership rows = placement.inOrder(row -> row);
        Ownership entries = placement.inOrder(row -> matrix.rowStart()[row]);
        Operation operation = placement.operation();
        NativeOperands operands = new NativeOperands(
                arena,
                matrix,
                operation,
                mirrored,
                placement.ints(matrix.rowStart(), rows),
                placement.ints(matrix.columns(), entries),
                placement.reserve(matrix.nnz(), operation.valueBytes(), 0, entries, (array, from, to) -> {
                    double[] imaginary = matrix.imaginary().orElse(null);
                    for (int entry = from; entry < to; entry++) {
                        operation.write(array, entry, matrix.values()[entry], imaginary == null ? 0 : imaginary[entry]);
                    }
                }),
                placement.sharedZeros(matrix.cols()),
                placement.zeros(matrix.rows(), rows));
        placement.fill();
        return operands;
    }

    /** The letter by which the BLAS name the value type. */
    char typeLetter() {
        return (operation.precision() == Precision.DOUBLE ? "dz" : "sc").charAt(operation.parts() - 1);
    }

    /** The number 1 in the value type. */
    MemorySegment one() {
        MemorySegment one = arena.allocate(operation.valueBytes(), Double.BYTES);
        operation.write(one, 0, 1, 0);
        return one;
    }

    /** Of the matrix with a row and a column for each entry, which is the most that a library's format takes. */
    long coordinateBytes() {
        return matrix.nnz() * (operation.valueBytes() + 2L * Integer.BYTES) + 4L * Integer.BYTES * matrix.rows();
    }
}
