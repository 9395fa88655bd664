package spmvm.cpu.product;

import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import spmvm.cpu.loop.Loop;

/**
 * Something that a trial on the real matrix settles, since it depends on both the matrix and the machine.
 *
 * @param <V> what is chosen
 * @param <T> what is made for it
 */
public final class Choice<V, T> {

    private static final int PAIRS = 5;

    /** A change must save this share of the time, or noise would decide. */
    private static final double LEAST_GAIN = 0.015;

    /** A change that loses this much in its first two pairs gets no more. */
    private static final double CLEAR_LOSS = 0.05;

    private final List<UnaryOperator<V>> changes;
    private final Function<V, T> maker;
    private V value;
    private T made;

    /** Each change is tried on the best value so far. */
    Choice(V first, List<UnaryOperator<V>> changes, Function<V, T> maker) {
        this.changes = changes;
        this.maker = maker;
        value = first;
        made = maker.apply(first);
    }

    public V value() {
        return value;
    }

    public T get() {
        return made;
    }

    /** Runs whichever loop is chosen at the time. */
    public static Loop asLoop(Choice<?, Loop> loops) {
        return (from, to, scratch) -> loops.get().multiply(from, to, scratch);
    }

    /** Takes each change that is faster, by some products with each in turn. */
    void settle(DoubleSupplier secondsOfProducts) {
        for (UnaryOperator<V> change : changes) {
            V other = change.apply(value);
            if (!other.equals(value) && replacedBy(maker.apply(other), secondsOfProducts)) {
                value = other;
            }
        }
    }

    private boolean replacedBy(T challenger, DoubleSupplier secondsOfProducts) {
        T holder = made;
        int wins = 0;
        double lowest = Double.POSITIVE_INFINITY;
        for (int pair = 1;
                2 * wins < PAIRS && 2 * (pair - 1 - wins) < PAIRS && (pair != 3 || lowest < 1 + CLEAR_LOSS);
                pair++) {
            made = holder;
            double held = secondsOfProducts.getAsDouble();
            made = challenger;
            double ratio = secondsOfProducts.getAsDouble() / held;
            wins += ratio < 1 - LEAST_GAIN ? 1 : 0;
            lowest = Math.min(lowest, ratio);
        }
        made = 2 * wins > PAIRS ? challenger : holder;
        return 2 * wins > PAIRS;
    }

    /** For tests, whose times mean nothing. */
    void takeAllChanges() {
        changes.forEach(change -> value = change.apply(value));
        made = maker.apply(value);
    }

    boolean isOpen() {
        return changes.stream().anyMatch(change -> !change.apply(value).equals(value));
    }
}
