package spmvm.results.report;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Predicate;
import java.util.stream.Stream;
import spmvm.input.option.Options;
import spmvm.machine.io.Text;
import spmvm.results.records.Result;

/** How the records of one matrix and one kind of work stand against each other. */
public final class Scores {
    /** Two records that were timed at different moments differ by about this factor even on a quiet machine. */
    private static final double DRIFT = 1.03;
    /** If a record with less than this share of the best speed cannot be told from the best, nothing can. */
    private static final double LEAST_SHARE_OF_A_TIE = 0.75;

    private final List<Result> measured;
    private final boolean overBaseline;
    /** Speed-ups cancel the machine's drift, but those of different machines or teams have no common scale. */
    private final boolean goesBySpeedup;

    private final IdentityHashMap<Result, OptionalDouble> ofBaselines = new IdentityHashMap<>();
    private final double bestSpeed;

    Scores(List<Result> measured, boolean overBaseline) {
        this.measured = measured;
        this.overBaseline = overBaseline;
        goesBySpeedup = overBaseline
                && measured.stream()
                                .filter(result -> result.threads() != null)
                                .map(result -> result.threads() + " of "
                                        + result.settings().get(Options.DEVICE))
                                .distinct()
                                .count()
                        <= 1;
        bestSpeed = measured.stream().mapToDouble(this::speed).max().orElse(0);
    }

    public static Scores of(List<Result> measured) {
        return new Scores(measured, measured.stream().anyMatch(result -> result.speedup() != null));
    }

    /** A record's speed-up, or without a baseline its share of the best. Empty if no baseline ran beside it. */
    OptionalDouble value(Result result) {
        if (!overBaseline) {
            return OptionalDouble.of(shareOfBest(result));
        }
        if (result.settings().isBaseline()) {
            return ofBaselines.computeIfAbsent(result, this::valueOfBaseline);
        }
        return result.speedup() == null
                ? OptionalDouble.empty()
                : OptionalDouble.of(result.speedup().value());
    }

    /** A baseline's own record was timed apart. Its place among the baselines shows in the others' interleaved ratios. */
    private OptionalDouble valueOfBaseline(Result result) {
        double[] ratios = measured.stream()
                .filter(other -> hasThreadsOf(other, result))
                .flatMapToDouble(other -> other.speedups().stream()
                        .filter(speedup ->
                                speedup.over().equals(result.settings().get(Options.BACKEND)))
                        .mapToDouble(speedup -> requireNonNull(other.speedup()).value() / speedup.value()))
                .sorted()
                .toArray();
        if (ratios.length > 0) {
            return OptionalDouble.of(ratios[ratios.length / 2]);
        }
        return result.method().baselines().size() == 1 ? OptionalDouble.of(1) : OptionalDouble.empty();
    }

    private static boolean hasThreadsOf(Result one, Result other) {
        Integer threads = one.threads();
        return threads == null || threads.equals(other.threads());
    }

    private double speed(Result result) {
        return goesBySpeedup ? value(result).orElse(0) : result.measuredGflops();
    }

    /** The 95% interval of {@link #speed}. That of a baseline is a point, since the others' intervals hold its noise. */
    private List<Double> interval(Result result) {
        if (!goesBySpeedup) {
            List<Double> own = requireNonNull(result.timing().gflopsCi95());
            return List.of(own.getFirst() / DRIFT, own.getLast());
        }
        return result.speedup() == null
                ? List.of(speed(result), speed(result))
                : result.speedup().ci95();
    }

    /** The fastest record, and then those whose intervals overlap with its own. */
    public List<Result> leaders() {
        List<Result> ranked = measured.stream()
                .sorted(Comparator.comparingDouble(this::speed).reversed())
                .toList();
        double least = interval(ranked.getFirst()).getFirst();
        return Stream.concat(
                        Stream.of(ranked.getFirst()),
                        ranked.stream()
                                .skip(1)
                                .filter(result -> interval(result).getLast() >= least))
                .toList();
    }

    /** Why no record of several can be called the fastest; empty if one can. */
    Optional<String> doubt() {
        List<Result> leaders = leaders();
        // A record that shared its cores might have won with them all to itself.
        Predicate<Result> mightLead = result -> shareOfBest(result)
                >= Objects.requireNonNullElse(result.timing().coreShare(), 0.0);
        if (measured.size() > 1
                && measured.stream().anyMatch(result -> result.sharedItsCores() && mightLead.test(result))) {
            return Optional.of("other work took the cores");
        }
        double lowest = shareOfBest(leaders.getLast());
        return lowest < LEAST_SHARE_OF_A_TIE
                ? Optional.of(Text.format(
                        "the timings are so noisy that the leader cannot be told from one at %.2f of its speed",
                        lowest))
                : Optional.empty();
    }

    /** 1 for the winner. */
    public double shareOfBest(Result result) {
        return speed(result) / bestSpeed;
    }
}
