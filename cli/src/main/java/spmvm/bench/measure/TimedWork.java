package spmvm.bench.measure;

import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import spmvm.kernel.Kernel;
import spmvm.kernel.Operation;
import spmvm.kernel.ReferenceProduct;
import spmvm.support.Indices;
import spmvm.support.Parallel;

/**
 * Runs the batches of a kernel, and checks that they did their work. A kernel could be right when it is verified and skip
 * work later, or hand back a result that it has kept. So x is new for each batch, and y must be the sum of all products.
 */
final class TimedWork {
    /** y is checked before rounding could hide more than this part of one product. */
    private static final double TOLERATED_PRODUCTS = 0.1;

    /** A kernel keeps its results if the first product with a new x always takes this many times as long as others. */
    private static final double REUSE_FACTOR = 1.5;

    private static final int REUSE_ROUNDS = 12;
    /** The batches multiply x by this many different factors from 1/2 to 1, which change no product's time. */
    private static final int FACTORS = 4096;
    /** It is odd, so all factors come up, and large, so that those of neighbouring batches lie far apart. */
    private static final int FACTOR_STEP = 1571;

    /** A shorter x is not worth waking other threads, which would then compete with the batch. */
    private static final int FEWEST_SHARED_ELEMENTS = 1 << 20;

    private final Kernel kernel;
    private final Answers answers;
    private final double[] x;
    private final int mostProducts;
    private int step;
    private double factor = 1;
    private long products;
    private double multiple;
    private Optional<String> mismatch = Optional.empty();

    /** Takes the mean length of the whole matrix's rows, so that all ranks agree on their batches. */
    TimedWork(Kernel kernel, Answers answers, double entriesPerRow) {
        this.kernel = kernel;
        this.answers = answers;
        Operation operation = answers.operation();
        x = operation.newVectors(answers.timed().x().length / operation.width());
        IntPredicate hidesTooMuch = count -> ReferenceProduct.tolerance(
                        count + 1,
                        entriesPerRow * operation.parts(),
                        operation.precision().epsilon())
                > TOLERATED_PRODUCTS;
        mostProducts =
                kernel.overwritesY() ? Integer.MAX_VALUE : Math.max(1, Indices.firstWhere(1 << 30, hidesTooMuch));
        kernel.clearY();
    }

    /** How many products can be checked together. */
    int mostProducts() {
        return mostProducts;
    }

    /** Readies the kernel for this many products with a new x. */
    void beginBatch(int count) {
        if (products > 0 && products + count > mostProducts) {
            checkAndClear();
        }
        step = (step + FACTOR_STEP) % FACTORS;
        factor = (FACTORS + step) / (2.0 * FACTORS);
        double[] timed = answers.timed().x();
        setX((from, to) -> {
            for (int i = from; i < to; i++) {
                x[i] = factor * timed[i];
            }
        });
    }

    private void setX(Parallel.RangeTask filling) {
        if (x.length < FEWEST_SHARED_ELEMENTS) {
            filling.run(0, x.length);
        } else {
            Parallel.forRanges(x.length, filling);
        }
        kernel.setX(x);
    }

    double run(int count) {
        products = kernel.overwritesY() ? 1 : products + count;
        multiple = kernel.overwritesY() ? factor : multiple + count * factor;
        return kernel.run(count);
    }

    /**
     * Checks what is left. Where rounding limits the batches, it checks a short one and a long one too, so that neither length
     * lets a kernel skip work unseen.
     */
    Optional<String> finish(int longBatch) {
        for (int count : longBatch > mostProducts ? List.of(mostProducts, longBatch) : List.<Integer>of()) {
            beginBatch(count);
            run(count);
        }
        checkAndClear();
        return mismatch.map(text -> "after the timed products, " + text);
    }

    /** Whether products take much less time once the kernel has seen their x. It leaves the timed x in the kernel. */
    boolean reusesResults() {
        int round = 0;
        // Setting the same x a second time leaves the caches as the first time did.
        while (round < REUSE_ROUNDS && secondsWithX(round) >= REUSE_FACTOR * secondsWithX(round)) {
            round++;
        }
        kernel.setX(answers.timed().x());
        kernel.clearY();
        return round == REUSE_ROUNDS;
    }

    /** No such x is a multiple of another, so not even a kernel that scales its results can have kept this one's. */
    private double secondsWithX(int round) {
        double[] probe = answers.probe().x();
        setX((from, to) -> {
            for (int i = from; i < to; i++) {
                x[i] = probe[i] * (2 + (((i + 1) * (2 * round + 1) + step) & (FACTORS - 1)) / (double) FACTORS);
            }
        });
        return kernel.run(1);
    }

    private void checkAndClear() {
        double[] y = answers.operation().newVectors(answers.rows());
        kernel.readY(y);
        if (mismatch.isEmpty()) {
            mismatch = answers.timed()
                    .product()
                    .findMismatch(
                            y,
                            products,
                            multiple,
                            answers.operation().precision(),
                            kernel.asymmetry().orElse(0));
        }
        kernel.clearY();
        products = 0;
        multiple = 0;
    }
}
