package spmvm.tune;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import spmvm.io.ExitStatus;
import spmvm.measure.Estimate;
import spmvm.measure.Samples;
import spmvm.result.Result;
import spmvm.result.Tuning;
import spmvm.run.Configuration;
import spmvm.run.Conversion;
import spmvm.run.LocalWorkload;
import spmvm.run.Trial;
import spmvm.support.UnavailableException;

/** Holds the fastest configuration so far, and times challengers in turn with it, so that the machine's drift cancels. */
final class Race implements AutoCloseable {
    private static final double HEAT_SECONDS = 0.08;
    private static final double CLOSE_RATIO = 0.08;

    private final LocalWorkload workload;
    private final List<Tuning.Heat> heats = new ArrayList<>();
    private final List<Result> wrong = new ArrayList<>();
    private @Nullable Trial leader;

    Race(LocalWorkload workload) {
        this.workload = workload;
    }

    Optional<Configuration> leader() {
        return Optional.ofNullable(leader).map(Trial::configuration);
    }

    List<Tuning.Heat> heats() {
        return List.copyOf(heats);
    }

    /** The records of challengers whose result was wrong, which must not go unnoticed. */
    List<Result> wrong() {
        return List.copyOf(wrong);
    }

    void challenge(Configuration configuration) {
        String name = workload.describe(configuration).label();
        String leaderName =
                leader().map(current -> workload.describe(current).label()).orElse("");
        long start = System.nanoTime();
        Double ratio = null;
        String reason = null;
        try {
            ratio = runHeat(configuration);
        } catch (UnavailableException | OutOfMemoryError unavailable) {
            reason = ExitStatus.message(unavailable);
        }
        heats.add(new Tuning.Heat(name, leaderName, (System.nanoTime() - start) * 1e-9, ratio, reason));
        System.gc(); // The next challenger reuses the loser's pages.
    }

    private @Nullable Double runHeat(Configuration configuration) {
        Trial current = leader;
        Conversion conversion = current != null && current.conversion().layout().equals(configuration.layout())
                ? current.conversion()
                : configuration.layout().convert(workload.problem().matrix());
        Trial challenger = workload.prepare(configuration, conversion);
        Trial loser = challenger;
        try {
            if (!challenger.isRight()) {
                wrong.add(workload.time(challenger));
                return null;
            }
            Double ratio = current == null ? null : speedRatio(challenger, current);
            if (ratio == null || ratio > 1) {
                leader = challenger;
                loser = current;
            }
            return ratio;
        } finally {
            if (loser != null) {
                loser.close();
            }
        }
    }

    /** The first's speed over the second's. A close call gets a longer second look. */
    static double speedRatio(Trial first, Trial second) {
        List<Double> own = new ArrayList<>();
        List<Double> other = new ArrayList<>();
        for (int look = 1; ; look++) {
            List<Samples> samples = Samples.interleave(List.of(first.warm(), second.warm()), look * HEAT_SECONDS, null);
            own.addAll(samples.getFirst().secondsPerProduct());
            other.addAll(samples.getLast().secondsPerProduct());
            Estimate ratio = Estimate.ofRatios(other, own);
            if (look == 2 || ratio.high() < 1 || ratio.low() > 1 || Math.abs(ratio.median() - 1) > CLOSE_RATIO) {
                return ratio.median();
            }
        }
    }

    /** The leader's speed over another configuration's. */
    double leadOver(Configuration other) {
        try (Trial trial = workload.prepare(
                other, other.layout().convert(workload.problem().matrix()))) {
            return speedRatio(requireNonNull(leader), trial);
        }
    }

    @Override
    public void close() {
        if (leader != null) {
            leader.close();
        }
        leader = null;
    }
}
