package spmvm.bench.measure;

import java.util.Arrays;
import java.util.Optional;
import spmvm.kernel.Kernel;
import spmvm.matrix.Precision;
import spmvm.support.UnavailableException;

/**
 * The result of comparing a kernel with the reference.
 *
 * @param y the kernel's product with the timed x
 */
public record Verification(double[] y, Optional<String> mismatch) {
    /**
     * Checks a product with an x that has no period, and a second on top of it, which shows that the kernel adds to y or replaces it, as
     * the timing assumes. Then it checks one with the timed x, which it leaves in the kernel.
     */
    public static Verification of(Kernel kernel, Answers answers) {
        Precision precision = answers.operation().precision();
        double asymmetry = kernel.asymmetry().orElse(0);

        if (asymmetry > 0 && !Arrays.stream(answers.timed().x()).allMatch(precision::isFinite)) {
            throw new UnavailableException(
                    "x is not finite, so one triangle cannot stand for a matrix that is symmetric only to rounding");
        }
        double[] y = answers.operation().newVectors(answers.rows());
        kernel.multiply(answers.probe().x(), y);
        Optional<String> once = answers.probe().product().findMismatch(y, 1, 1, precision, asymmetry);
        kernel.run(1);
        kernel.readY(y);
        int summed = kernel.overwritesY() ? 1 : Answers.PRODUCTS;
        Optional<String> twice = answers.probe()
                .product()
                .findMismatch(y, summed, summed, precision, asymmetry)
                .map(mismatch -> "after two products, " + mismatch);
        kernel.multiply(answers.timed().x(), y);
        return new Verification(
                y,
                answers.timed()
                        .product()
                        .findMismatch(y, 1, 1, precision, asymmetry)
                        .or(() -> once.or(() -> twice).map(mismatch -> "with a random x, " + mismatch)));
    }
}
