package spmvm.cpu.product;

import java.util.function.DoubleSupplier;

/** Two loops for the same work, of which a trial on the real matrix picks one. */
final class Alternative implements UnitLoop {
    private static final int ROUNDS = 3;

    private final UnitLoop usual;
    private final String suffix;
    private final UnitLoop other;
    private boolean takesOther;

    Alternative(UnitLoop usual, String suffix, UnitLoop other) {
        this.usual = usual;
        this.suffix = suffix;
        this.other = other;
    }

    @Override
    public void multiply(int from, int to, int[] scratch) {
        (takesOther ? other : usual).multiply(from, to, scratch);
    }

    /** Times whole products with each in turn. Noise only slows a product, so the fastest of each counts. */
    void choose(DoubleSupplier secondsOfProduct) {
        double[] best = {Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY};
        for (int turn = 0; turn < 2 * ROUNDS; turn++) {
            takesOther = turn % 2 == 1;
            best[turn % 2] = Math.min(best[turn % 2], secondsOfProduct.getAsDouble());
        }
        takesOther = best[1] < best[0];
    }

    /** What the choice adds to the kernel's name. */
    String suffix() {
        return takesOther ? suffix : "";
    }
}
