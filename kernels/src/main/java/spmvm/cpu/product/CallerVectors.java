package spmvm.cpu.product;

import java.util.List;
import spmvm.cpu.team.Phase;

/** x and y as a caller holds them. With a phase before it and one after it, y += A·x becomes y = A·x on these. */
sealed interface CallerVectors permits JavaVectors, NativeVectors {
    void setX(double[] x);

    void clearY();

    void readY(double[] y);

    /** Puts the phases that copy x in and clear y before those of a product, and one that copies y out behind them. */
    List<Phase> around(List<? extends Phase> product);

    /** What the copies move beyond the stored vectors. */
    long bytes();
}
