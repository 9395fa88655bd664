package spmvm.bench.tune;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.bench.backend.Configuration;
import spmvm.bench.measure.ReadyKernel;
import spmvm.bench.plugin.PluginFailure;
import spmvm.input.option.Reorder;
import spmvm.machine.io.ExitStatus;
import spmvm.results.records.Result;
import spmvm.results.records.Tuning;
import spmvm.support.UnavailableException;
import spmvm.timing.Chooser;
import spmvm.timing.PairedComparison;

/** Holds the fastest configuration so far, and times challengers in turn with it, so that the machine's drift cancels. */
final class Race implements Track, AutoCloseable {
    private final Numberings numberings;
    private final Configuration yardstick;
    private final List<Tuning.Comparison> comparisons;
    private final List<Result> wrong;
    private @Nullable Runner leader;

    /** Plain CRS stays ready, so that the winner can be compared with it directly. */
    private @Nullable Runner crs;

    /** A kernel with its configuration as the search named it, before trials added their choices. */
    private record Runner(Configuration asked, ReadyKernel ready) {}

    /** It adds its comparisons to one list, and to the other the records of wrong results, which must not go unnoticed. */
    Race(Numberings numberings, Configuration yardstick, List<Tuning.Comparison> comparisons, List<Result> wrong) {
        this.numberings = numberings;
        this.yardstick = yardstick;
        this.comparisons = comparisons;
        this.wrong = wrong;
    }

    @Override
    public Optional<Configuration> leader() {
        return Optional.ofNullable(leader).map(Runner::asked);
    }

    /** The leader with all that its trials chose. */
    Optional<Configuration> winner() {
        return Optional.ofNullable(leader).map(runner -> runner.ready().configuration());
    }

    @Override
    public OptionalDouble challenge(Configuration configuration) {
        return comparison(configuration, () -> prepareAndCompare(configuration));
    }

    /** A plug-in's speed over the leader's. It does not take the lead, since it might break in a later comparison. */
    OptionalDouble visit(Configuration plugin) {
        return comparison(plugin, () -> {
            try (ReadyKernel visitor =
                    numberings.get(plugin.numbering()).pipeline().verify(plugin)) {
                return leader != null && visitor.isRight()
                        ? OptionalDouble.of(new Chooser<>(Chooser.Rules.TUNING, leader.ready())
                                .compare(visitor)
                                .speedup())
                        : OptionalDouble.empty();
            }
        });
    }

    private OptionalDouble comparison(Configuration configuration, Supplier<OptionalDouble> racing) {
        String leaderName = leader().map(current -> current.settings().label()).orElse("");
        long start = System.nanoTime();
        OptionalDouble ratio = OptionalDouble.empty();
        String reason = null;
        try {
            ratio = racing.get();
        } catch (UnavailableException | OutOfMemoryError unavailable) {
            reason = ExitStatus.message(unavailable);
        } catch (PluginFailure broken) {
            reason = broken.getMessage();
        }
        double seconds = (System.nanoTime() - start) * 1e-9;
        Double overLeader = ratio.isPresent() && !leaderName.isEmpty() ? ratio.getAsDouble() : null;
        comparisons.add(new Tuning.Comparison(
                configuration.settings().label(), leaderName, seconds, overLeader, reason, false));
        return ratio;
    }

    private OptionalDouble prepareAndCompare(Configuration configuration) {
        Numberings.Numbered numbered = numberings.get(configuration.numbering());
        Runner holder = leader;
        numbered.workload()
                .raceAgainst(
                        holder == null
                                ? Double.POSITIVE_INFINITY
                                : holder.ready().batches().roughSeconds());
        if (holder != null
                && holder.asked().numbering() == configuration.numbering()
                && holder.asked()
                        .settings()
                        .layout(1, 1)
                        .equals(configuration.settings().layout(1, 1))) {
            numbered.workload().keep(holder.ready().conversions().getFirst());
        }
        Runner challenger = new Runner(configuration, numbered.pipeline().verify(configuration));
        try {
            if (!challenger.ready().isRight()) {
                wrong.add(numbered.pipeline().time(challenger.ready()));
                return OptionalDouble.empty();
            }
            if (configuration.equals(yardstick)) {
                crs = challenger;
            }
            Decision decision = holder == null ? new Decision(true, 1) : decide(holder, challenger);
            if (decision.takesChallenger() && numberings.allows(configuration.numbering())) {
                leader = challenger;
            }
            return OptionalDouble.of(decision.speedup());
        } finally {
            Stream.of(holder, challenger).forEach(this::closeIfBeaten);
        }
    }

    private record Decision(boolean takesChallenger, double speedup) {}

    /** Between two numberings, it is RCM that must show a gain, whichever leads. So a tie keeps the file's. */
    private static Decision decide(Runner holder, Runner challenger) {
        if (holder.asked().numbering() == Reorder.RCM && challenger.asked().numbering() == Reorder.NONE) {
            Decision reversed = decide(challenger, holder);
            return new Decision(!reversed.takesChallenger(), 1 / reversed.speedup());
        }
        Chooser.Rules rules = holder.asked().numbering() == challenger.asked().numbering()
                ? Chooser.Rules.TUNING
                : Chooser.Rules.NUMBERING;
        PairedComparison.Outcome outcome = new Chooser<>(rules, holder.ready()).challenge(challenger.ready());
        return new Decision(outcome.takesChallenger(), outcome.speedup());
    }

    private void closeIfBeaten(@Nullable Runner runner) {
        if (runner != null && !runner.equals(leader) && !runner.equals(crs)) {
            runner.ready().close();
        }
    }

    /**
     * Compares the leader with CRS once more. If chance alone made it the leader, CRS leads. It is empty if CRS led
     * already, or could not run.
     */
    Optional<PairedComparison.Outcome> confirmLead() {
        if (leader == null || crs == null || leader.equals(crs)) {
            return Optional.empty();
        }
        PairedComparison.Outcome outcome =
                new Chooser<>(Chooser.Rules.CONFIRMATION, crs.ready()).challenge(leader.ready());
        if (!outcome.takesChallenger() && numberings.allows(yardstick.numbering())) {
            leader.ready().close();
            leader = crs;
        }
        return Optional.of(outcome);
    }

    @Override
    public void close() {
        Stream.of(leader, crs)
                .filter(Objects::nonNull)
                .distinct()
                .forEach(runner -> runner.ready().close());
        leader = null;
        crs = null;
    }
}
