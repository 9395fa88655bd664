package spmvm.cpu.product;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Plan;
import spmvm.kernel.Warning;
import spmvm.kernel.WorkPlan;

/** A format's loops, with the arrays that a {@link Placement} has placed for them. {@link Candidates} makes its plans. */
public interface Product {
    Vectors vectors();

    LoopForms forms();

    /** Tells in a record what ran. */
    String name(LoopStyle style);

    Units units(LoopStyle style);

    /** The tasks, if the format fixes them. They are then not cut into slices either. */
    default Optional<WorkPlan> fixedTasks() {
        return Optional.empty();
    }

    /** The whole of y += A·x, given the phase that multiplies the units. */
    default Plan completing(Plan.Phase multiplying) {
        return new Plan(List.of(multiplying));
    }

    /** For a format whose padding is multiplied by real elements of x. */
    default Optional<PaddingGuard> guard() {
        return Optional.empty();
    }

    /** What the stored values of a stored column are multiplied by to give its entries. */
    default double factorOf(int column) {
        return 1;
    }

    default OptionalDouble asymmetry() {
        return OptionalDouble.empty();
    }

    default long scratchBytes() {
        return 0;
    }

    default List<Warning> warnings() {
        return List.of();
    }

    /** A product that needs nothing but the calls for its units. */
    static Product of(
            Vectors vectors, LoopForms forms, Function<LoopStyle, String> names, Function<LoopStyle, Units> calls) {
        record OnePhase(
                Vectors vectors, LoopForms forms, Function<LoopStyle, String> names, Function<LoopStyle, Units> calls)
                implements Product {
            @Override
            public String name(LoopStyle style) {
                return names.apply(style);
            }

            @Override
            public Units units(LoopStyle style) {
                return calls.apply(style);
            }
        }
        return new OnePhase(vectors, forms, names, calls);
    }
}
