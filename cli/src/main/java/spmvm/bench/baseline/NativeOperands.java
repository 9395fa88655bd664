package spmvm.bench.baseline;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import spmvm.cpu.product.Ownership;
import spmvm.cpu.product.Placement;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;

/**
 * A CRS matrix with its X and Y, in an operation's value type. They are placed as our own kernels' arrays are.
 *
 * @param arena for the small arguments of calls
 * @param mirrored whether the matrix is the lower triangle of a symmetric one
 * @param overwrites whether a product is to be Y = A·X, if the library has that
 */
public record NativeOperands(
        Arena arena,
        CrsMatrix matrix,
        Operation operation,
        boolean mirrored,
        boolean overwrites,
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
                placement.options().get(KernelOptions.END_TO_END),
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

    /** The factor of A·X, in the value type. */
    MemorySegment alpha() {
        return scalar(1);
    }

    /** The factor of the old Y. */
    MemorySegment beta() {
        return scalar(overwrites ? 0 : 1);
    }

    private MemorySegment scalar(double value) {
        MemorySegment scalar = arena.allocate(operation.valueBytes(), Double.BYTES);
        operation.write(scalar, 0, value, 0);
        return scalar;
    }

    /** Of the matrix with a row and a column for each entry, which is the most that a library's format takes. */
    long coordinateBytes() {
        return matrix.nnz() * (operation.valueBytes() + 2L * Integer.BYTES) + 4L * Integer.BYTES * matrix.rows();
    }
}
