package spmvm.kernel;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.DoubleSupplier;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.support.UnavailableException;

/**
 * A matrix that is ready to multiply, with an x and a y of its own in the stored order. Both begin as zeros. Vectors that go in and out are in the original order, and laid out as {@link Operation} says.
 */
public interface Kernel extends AutoCloseable {
    /** Names the code that runs. */
    String name();

    /** Copies x into the kernel. */
    void setX(double[] x);

    /** Sets the kernel's y to zeros. */
    void clearY();

    /** Does y += A·x {@code products} times, one after another, and returns the seconds that they took. */
    double run(int products);

    /** Copies the kernel's y out. */
    void readY(double[] y);

    /** Computes y = A·x. */
    default void multiply(double[] x, double[] y) {
        setX(x);
        clearY();
        run(1);
        readY(y);
    }

    /** Whether each product of {@link #run} replaces y, as {@link KernelOptions#END_TO_END} asks. */
    default boolean overwritesY() {
        return false;
    }

    /**
     * Takes the values of a matrix that has the same pattern, such as {@link CrsMatrix#withValues} makes. The first call
     * also finds where each value is stored, and takes longer. A call that throws has changed nothing.
     *
     * @throws UnavailableException unless this is a CPU kernel for one real vector, with {@link KernelOptions#CHANGING_VALUES}
     * @throws IllegalArgumentException for another pattern, or values that break a symmetry that the format relies on
     */
    default void setValues(CrsMatrix matrix) {
        throw new UnavailableException(name() + " cannot take new values");
    }

    /** Why this kernel is slower than, or differs from, what was asked for. */
    default List<Warning> typedWarnings() {
        return List.of();
    }

    /** The texts of {@link #typedWarnings}. */
    default List<String> warnings() {
        return typedWarnings().stream().map(Warning::text).toList();
    }

    /** Throws {@link UnavailableException} where x and y are not in this process's memory. */
    default StoredVectors storedVectors() {
        throw new UnavailableException(name() + " does not share its vectors");
    }

    /** The matrix as this kernel reads it, for the traffic model. That is the prepared one unless the kernel skips a part. */
    default SparseMatrix asRead(SparseMatrix prepared) {
        return prepared;
    }

    /** Whether the products are Java code, which needs warming up. */
    default boolean isJitCompiled() {
        return false;
    }

    /** What it took to prepare this kernel. */
    default SetupTimes setupTimes() {
        return SetupTimes.NONE;
    }

    /** Of the matrix and y, the share that lies on the NUMA node of the thread that uses it. Empty if that is not known. */
    default OptionalDouble localShare() {
        return OptionalDouble.empty();
    }

    /**
     * A thread's mean work over the greatest, if all threads are equally fast. Empty if we do not schedule the work.
     */
    default OptionalDouble threadBalance() {
        return OptionalDouble.empty();
    }

    /** If it stores one triangle: the greatest share of its Σ|a| by which that changes a row. */
    default OptionalDouble asymmetry() {
        return OptionalDouble.empty();
    }

    /** The buffers that a product uses beside the format, x and y. Empty if they are not known. */
    default OptionalLong scratchBytes() {
        return OptionalLong.empty();
    }

    /** For a library, the build of its kernels; for compiled C, the compiler and its flags. */
    default Optional<String> codePath() {
        return Optional.empty();
    }

    /** How many entries ahead it prefetches, if its back end can. */
    default OptionalInt prefetchDistance() {
        return choices().get(Choices.PREFETCH).map(OptionalInt::of).orElseGet(OptionalInt::empty);
    }

    /** All that trials chose for this kernel, or would have chosen had the options not fixed it. */
    default Choices choices() {
        return Choices.NONE;
    }

    /** On a device, the most entries that one work-item sums in turn. */
    default OptionalInt longestChain() {
        return OptionalInt.empty();
    }

    /**
     * A sampler for each part of the product. There is none if the order of its work is not known.
     *
     * @param pieceWork the entries that a thread multiplies between two stops for timing
     */
    default List<XSampler> samplersOfX(int pieceWork, int rounds) {
        return List.of();
    }

    /** Makes many short calls of {@link #run} cheaper, by doing only once what each would do before and after its products. */
    default double runningOften(DoubleSupplier calls) {
        return calls.getAsDouble();
    }

    /** The loops that its products run. None for a library. */
    default List<Listing> listings() {
        return List.of();
    }

    @Override
    void close();
}
