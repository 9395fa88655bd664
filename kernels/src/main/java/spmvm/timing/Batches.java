package spmvm.timing;

import java.util.function.IntToDoubleFunction;

/**
 * Products that are timed in batches.
 *
 * @param products runs a number of them, and returns their seconds
 * @param roughSeconds the time of one, good enough to size a batch
 */
public record Batches(IntToDoubleFunction products, double roughSeconds) implements Chooser.Candidate {
    public static final int MOST_PRODUCTS = 1 << 24;

    private static final double TURN_SECONDS = 0.005;

    /** For code that needs no more warming up than that. */
    public static Batches afterTwoProducts(IntToDoubleFunction products) {
        return new Batches(products, Math.min(products.applyAsDouble(1), products.applyAsDouble(1)));
    }

    /** How many products last about this long. */
    public int countFor(double seconds) {
        return Math.clamp((long) Math.ceil(seconds / roughSeconds), 1, MOST_PRODUCTS);
    }

    /** Returns the seconds of one product. The first few win back the caches, which a single long one does by itself. */
    @Override
    public double time() {
        int count = countFor(TURN_SECONDS);
        if (count > 1) {
            double _ = products.applyAsDouble(Math.ceilDiv(count, 4));
        }
        return Math.max(1e-9, products.applyAsDouble(count)) / count;
    }

    @Override
    public double secondsPerTurn() {
        return roughSeconds;
    }
}
