package spmvm.kernel;

import java.util.List;

/**
 * A matrix that is ready to multiply, with an x and a y of its own in the stored order. Both begin as zeros. Vectors
 * that go in and out are in the original order.
 */
public interface Kernel extends AutoCloseable {
    /** Names the code that runs. */
    String name();

    void setX(double[] x);

    void clearY();

    /** Does y += A·x so many times, each product after the one before, and returns the seconds that they took. */
    double run(int products);

    void readY(double[] y);

    /** Computes y = A·x. */
    default void multiply(double[] x, double[] y) {
        setX(x);
        clearY();
        run(1);
        readY(y);
    }

    /** Why this kernel is slower than, or differs from, what was asked for. */
    default List<String> warnings() {
        return List.of();
    }

    /** Whether the products are Java code, which needs warming up. */
    default boolean isJitCompiled() {
        return false;
    }

    default SetupTimes setupTimes() {
        return SetupTimes.NONE;
    }

    @Override
    void close();
}
