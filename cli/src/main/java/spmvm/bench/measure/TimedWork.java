package spmvm.bench.measure;

import java.util.Arrays;
import java.util.Optional;
import spmvm.kernel.Kernel;

/**
 * Runs the batches of a kernel, and checks that they did their work. A kernel could be right when it is verified and skip
 * work later, or hand back a result that it has kept. So x changes between batches, and y must be the sum of all products.
 */
final class TimedWork {
    /** In single precision, a sum of more products than this is too inexact to show that a row was skipped. */
    private static final int MOST_CHECKED_TOGETHER = 64;

    /** A kernel keeps its results if the first product with a new x always takes this many times as long as others. */
    private static final double REUSE_FACTOR = 1.5;

    private static final int REUSE_ROUNDS = 12;

    private final Kernel kernel;
    private final Answers answers;
    private final double[] halfOfX;
    private boolean halved;
    private long products;
    private double multiple;

    TimedWork(Kernel kernel, Answers answers) {
        this.kernel = kernel;
        this.answers = answers;
        halfOfX = answers.operation()
                .newVectors(answers.timed().x().length / answers.operation().width());
        Arrays.parallelSetAll(halfOfX, i -> answers.timed().x()[i] / 2);
        kernel.clearY();
    }

    double run(int count) {
        double factor = halved ? 0.5 : 1;
        products = kernel.overwritesY() ? 1 : products + count;
        multiple = kernel.overwritesY() ? factor : multiple + count * factor;
        return kernel.run(count);
    }

    /** Alternates between x and half of it. That changes no digit, so both take the same time. */
    void changeX() {
        setX(!halved);
    }

    private void setX(boolean half) {
        halved = half;
        kernel.setX(half ? halfOfX : answers.timed().x());
    }

    /** Whether products take much less time once the kernel has seen their x.  */
    boolean reusesResults() {
        for (int round = 0; round < REUSE_ROUNDS; round++) {
            changeX();
            double withNewX = run(1);
            // Setting x again leaves the caches as the change did.
            setX(halved);
            if (withNewX < REUSE_FACTOR * run(1)) {
                return false;
            }
        }
        return true;
    }

    /** Checks y, and then one more batch by itself. It leaves the timed x in the kernel. */
    Optional<String> finish(int batch) {
        Optional<String> ofAll = check();
        kernel.clearY();
        products = 0;
        multiple = 0;
        if (halved) {
            changeX();
        }
        run(Math.min(batch, MOST_CHECKED_TOGETHER));
        Optional<String> ofLast = check();
        return ofAll.or(() -> ofLast).map(mismatch -> "after the timed products, " + mismatch);
    }

    private Optional<String> check() {
        double[] y = answers.operation().newVectors(answers.rows());
        kernel.readY(y);
        return answers.timed()
                .product()
                .findMismatch(
                        y,
                        products,
                        multiple,
                        answers.operation().precision(),
                        kernel.asymmetry().orElse(0));
    }
}
