package spmvm.kernel;

import java.lang.foreign.MemorySegment;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.matrix.SparseMatrix;
import spmvm.support.Heap;
import spmvm.support.UnavailableException;

/**
 * What a product computes: Y += A·X for one or several vectors, with real or complex values.
 *
 * <p>X and Y are stored row by row: the k elements of one row, and then those of the next. A complex element is its
 * real part followed by its imaginary part.
 *
 * @param mixed whether the matrix's values are rounded to floats, while X, Y and the sums are doubles
 */
public record Operation(Precision precision, boolean complex, int vectors, boolean mixed) {
    /** The most vectors that one product takes. */
    public static final int MAX_VECTORS = 64;
    /** One real vector, in double precision. */
    public static final Operation PLAIN = new Operation(Precision.DOUBLE, false, 1);

    /** Throws {@link IllegalArgumentException} for a product that no kernel has. */
    public Operation {
        if (vectors < 1 || vectors > MAX_VECTORS) {
            throw new IllegalArgumentException("a product takes 1 to " + MAX_VECTORS + " vectors, not " + vectors);
        }
        if (mixed && (complex || precision.narrower().isEmpty())) {
            throw new IllegalArgumentException("mixed precision takes real vectors of doubles");
        }
    }

    /** With the matrix's values in the precision of the vectors. */
    public Operation(Precision precision, boolean complex, int vectors) {
        this(precision, complex, vectors, false);
    }

    /** That of the matrix's values. */
    public Precision valuePrecision() {
        return mixed ? precision.narrower().orElseThrow() : precision;
    }

    /** The value that is multiplied in place of one of the matrix's. Only mixed precision is defined on a rounded matrix. */
    public double asMultiplied(double value) {
        return mixed ? valuePrecision().round(value) : value;
    }

    /** Whether this is a single real vector, in either precision. */
    public boolean isPlain() {
        return width() == 1;
    }

    /** Throws {@link UnavailableException} unless it is. */
    public void requirePlain(String kernel) {
        if (!isPlain()) {
            throw new UnavailableException(kernel + " has no kernel for "
                    + (complex ? "complex values" : "several vectors") + "; use --format crs or sell");
        }
    }

    /** The real numbers in one value. */
    public int parts() {
        return complex ? 2 : 1;
    }

    /** The real numbers in one row of X or Y. */
    public int width() {
        return vectors * parts();
    }

    /** Of one of the matrix's values. */
    public int valueBytes() {
        return parts() * valuePrecision().bytes();
    }

    /** The bytes of one row of X or Y. */
    public int rowBytes() {
        return width() * precision.bytes();
    }

    /** Stores a value in an array of this operation's value type. A real operation leaves the imaginary part out. */
    public void write(MemorySegment array, long index, double real, double imaginary) {
        valuePrecision().store(array, index * parts(), real);
        if (complex) {
            precision.store(array, 2 * index + 1, imaginary);
        }
    }

    /** Padding is never work, and a symmetric matrix counts in full. */
    public double flops(long nnz) {
        return (complex ? 8.0 : 2.0) * vectors * nnz;
    }

    /** The bytes of a format's values and indices that one product reads. */
    public long streamedBytes(SparseMatrix matrix) {
        return matrix.streamedBytes(valuePrecision()) + imaginaryBytes(matrix);
    }

    /** The bytes of all the format's arrays. */
    public long storedBytes(SparseMatrix matrix) {
        return matrix.storedBytes(valuePrecision()) + imaginaryBytes(matrix);
    }

    private long imaginaryBytes(SparseMatrix matrix) {
        return complex ? matrix.storedEntries() * precision.bytes() : 0;
    }

    /** The bytes that move when {@code xRows} rows of X are read, and {@code yRows} of Y are read and written. */
    public double vectorBytes(double xRows, double yRows) {
        return (xRows + 2 * yRows) * rowBytes();
    }

    /** Zeros for an X or Y of {@code rows} rows. Throws {@link UnavailableException} if they would not fit. */
    public double[] newVectors(int rows) {
        long length = (long) rows * width();
        if (length > Heap.MAX_ENTRIES) {
            throw new UnavailableException(vectors + " vectors of " + rows + " rows are more than an array holds");
        }
        Heap.require(Double.BYTES * length, "the vectors");
        return new double[(int) length];
    }

    /** The plain product that a kernel is compared with. */
    public ReferenceProduct reference(CrsMatrix matrix, double[] x) {
        return new ReferenceProduct(matrix, x, this);
    }

    /** Folds a column into the rows of X that fill about 8 KiB. */
    public int cachedColumnMask() {
        return Integer.highestOneBit(8192 / rowBytes()) - 1;
    }
}
