package spmvm.measure;

import java.util.Optional;
import spmvm.kernel.Kernel;
import spmvm.kernel.ReferenceProduct;
import spmvm.matrix.Precision;
import spmvm.support.UnavailableException;

/**
 * The outcome of holding a kernel against the reference.
 *
 * @param y the kernel's A·x
 */
public record Verification(double[] y, Optional<String> mismatch) {
    private static final int PRODUCTS = 2;

    /** Checks one product, and then a second on top of it, which shows that the kernel adds to y as the timing assumes. */
    public static Verification of(
            Kernel kernel, double[] x, ReferenceProduct reference, int rows, Precision precision) {
        double[] once = new double[rows];
        double[] twice = new double[rows];
        kernel.multiply(x, once);
        kernel.run(1);
        kernel.readY(twice);
        return new Verification(
                once,
                reference
                        .findMismatch(once, 1, precision)
                        .or(() -> reference
                                .findMismatch(twice, PRODUCTS, precision)
                                .map(mismatch -> "after two products, " + mismatch)));
    }

    /** Throws {@link UnavailableException} if the numbers would overflow the precision, which is no fault of a kernel. */
    public static void requireRange(ReferenceProduct reference, Precision precision) {
        if (precision == Precision.SINGLE && !reference.fitsSingle(PRODUCTS)) {
            throw new UnavailableException(
                    "the values are beyond the range of single precision; use --precision double");
        }
    }
}
