package spmvm.bench.tune;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import spmvm.bench.backend.Configuration;
import spmvm.bench.measure.ReadyKernel;
import spmvm.bench.plugin.PluginFailure;
import spmvm.bench.run.LocalWorkload;
import spmvm.bench.run.Pipeline;
import spmvm.machine.io.ExitStatus;
import spmvm.results.records.Result;
import spmvm.results.records.Tuning;
import spmvm.support.UnavailableException;
import spmvm.timing.Chooser;
import spmvm.timing.PairedComparison;

/** Holds the fastest configuration so far, and times challengers in turn with it, so that the machine's drift cancels. */
final class Race implements Track, AutoCloseable {

    private final LocalWorkload workload;
    private final Pipeline pipeline;
    private final boolean onSample;
    private final List<Tuning.Comparison> comparisons;
    private final List<Result> wrong;
    private @Nullable ReadyKernel leader;

    /** For each kernel, the configuration as the search named it, before trials added their choices. */
    private final IdentityHashMap<ReadyKernel, Configuration> asked = new IdentityHashMap<>();

    /** The first to lead. It stays ready, so that the winner can be compared with it directly. */
    private @Nullable ReadyKernel first;

    /** It adds its comparisons to one list, and to the other the records of wrong results, which must not go unnoticed. */
    Race(
            LocalWorkload workload,
            Pipeline pipeline,
            boolean onSample,
            List<Tuning.Comparison> comparisons,
            List<Result> wrong) {
        this.workload = workload;
        this.pipeline = pipeline;
        this.onSample = onSample;
        this.comparisons = comparisons;
        this.wrong = wrong;
    }

    @Override
    public Optional<Configuration> leader() {
        return Optional.ofNullable(leader).map(asked::get);
    }

    /** The leader with all that its trials chose. */
    Optional<Configuration> winner() {
        return Optional.ofNullable(leader).map(ReadyKernel::configuration);
    }

    @Override
    public OptionalDouble challenge(Configuration configuration) {
        return comparison(configuration, () -> prepareAndCompare(configuration));
    }

    /** A plug-in's speed over the leader's. It does not take the lead, since it might break in a later comparison. */
    OptionalDouble visit(Configuration plugin) {
        return comparison(plugin, () -> {
            try (ReadyKernel visitor = pipeline.verify(plugin)) {
                return leader != null && visitor.isRight()
                        ? OptionalDouble.of(new Chooser<>(Chooser.Rules.TUNING, leader)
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
                configuration.settings().label(), leaderName, seconds, overLeader, reason, onSample));
        return ratio;
    }

    private OptionalDouble prepareAndCompare(Configuration configuration) {
        ReadyKernel current = leader;
        if (current != null
                && current.configuration()
                        .settings()
                        .layout(1, 1)
                        .equals(configuration.settings().layout(1, 1))) {
            workload.keep(current.conversions().getFirst());
        }
        ReadyKernel challenger = pipeline.verify(configuration);
        ReadyKernel loser = challenger;
        try {
            if (!challenger.isRight()) {
                wrong.add(pipeline.time(challenger));
                return OptionalDouble.empty();
            }
            Optional<PairedComparison.Outcome> outcome = Optional.ofNullable(current)
                    .map(holder -> new Chooser<>(Chooser.Rules.TUNING, holder).challenge(challenger));
            if (outcome.map(PairedComparison.Outcome::takesChallenger).orElse(true)) {
                leader = challenger;
                asked.put(challenger, configuration);
                loser = Objects.equals(current, first) ? null : current;
                first = Objects.requireNonNullElse(first, challenger);
            }
            return OptionalDouble.of(
                    outcome.map(PairedComparison.Outcome::speedup).orElse(1.0));
        } finally {
            if (loser != null) {
                loser.close();
                asked.remove(loser);
            }
        }
    }

    /**
     * Compares the leader with the first once more. If chance alone made it the leader, the first leads again. It is
     * empty if the first still leads.
     */
    Optional<PairedComparison.Outcome> confirmLead() {
        if (leader == null || first == null || leader.equals(first)) {
            return Optional.empty();
        }
        PairedComparison.Outcome outcome = new Chooser<>(Chooser.Rules.TUNING, first).challenge(leader);
        if (!outcome.takesChallenger()) {
            leader.close();
            leader = first;
        }
        return Optional.of(outcome);
    }

    @Override
    public void close() {
        if (leader != null) {

            leader.close();
        }
        if (first != null && !first.equals(leader)) {
            first.close();
        }
        leader = null;
        first = null;
    }
}
