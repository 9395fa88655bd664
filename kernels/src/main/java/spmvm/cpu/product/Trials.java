package spmvm.cpu.product;

import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import spmvm.cpu.loop.Plan;
import spmvm.kernel.Choices;
import spmvm.kernel.KernelOptions;
import spmvm.timing.Chooser;

/** Makes the choices of one product that depend on both the matrix and the machine, by racing its candidate plans. */
final class Trials {
    /** A shorter batch is timed less exactly than the forms differ. */
    private static final double SHORTEST_BATCH_SECONDS = 0.001;

    /** All trials together seldom make a product this many times as fast. */
    private static final double MOST_GAIN = 1.7;

    private record Candidate(Choices choices, Plan plan, IntToDoubleFunction products, int batch, double secondsPerTurn)
            implements Chooser.Candidate {
        @Override
        public double time() {
            return products.applyAsDouble(batch);
        }
    }

    private Trials() {}

    /**
     * Tries each change on the best choices so far. It is empty, and no product has run, if no change makes another plan.
     *
     * @param share how much of each task the trials run
     * @param compile readies a plan, whose products are then run in batches that return their seconds
     * @param secondsToBeat see {@link KernelOptions#SECONDS_TO_BEAT}
     */
    static Optional<Choices> run(
            Candidates candidates, double share, Function<Plan, IntToDoubleFunction> compile, double secondsToBeat) {
        Plan first = candidates.planFor(candidates.first(), share);
        if (candidates.changes().stream()
                .allMatch(change -> candidates
                        .planFor(change.apply(candidates.first()), share)
                        .equals(first))) {
            return Optional.empty();
        }
        IntToDoubleFunction products = compile.apply(first);
        double seconds = Math.min(products.applyAsDouble(1), products.applyAsDouble(1));
        if (seconds > SHORTEST_BATCH_SECONDS && seconds / share > MOST_GAIN * secondsToBeat) {
            return Optional.of(candidates.first());
        }
        int batch = Math.clamp((long) (SHORTEST_BATCH_SECONDS / seconds), 1, 1000);
        Chooser<Candidate> chooser = new Chooser<>(
                Chooser.Rules.TRIAL, new Candidate(candidates.first(), first, products, batch, batch * seconds));
        for (UnaryOperator<Choices> change : candidates.changes()) {
            Choices choices = change.apply(chooser.leader().choices());
            Plan plan = candidates.planFor(choices, share);
            if (!plan.equals(chooser.leader().plan())) {
                chooser.challenge(new Candidate(choices, plan, compile.apply(plan), batch, batch * seconds));
            }
        }
        return Optional.of(chooser.leader().choices());
    }
}
