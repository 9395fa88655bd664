package spmvm.results.report;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import spmvm.input.option.Options;
import spmvm.results.records.Result;

/** How the records of one matrix and one kind of work stand against each other. */
public record Scores(List<Result> measured, boolean overBaseline) {
    /** Two records that were timed at different moments differ by about this factor even on a quiet machine. */
    private static final double DRIFT = 1.03;

    public static Scores of(List<Result> measured) {
        return new Scores(measured, measured.stream().anyMatch(result -> result.speedup() != null));
    }
    /** A record's speed-up, or without a baseline its share of the best. Empty if no baseline ran beside it. */
    OptionalDouble value(Result result) {
        if (!overBaseline) {
            return OptionalDouble.of(shareOfBest(result));
        }
        if (!result.settings().isBaseline()) {
            return result.speedup() == null
                    ? OptionalDouble.empty()
                    : OptionalDouble.of(result.speedup().value());
        }
        // A baseline's own record was timed apart. Its place among the baselines shows in the others' interleaved
        // ratios.
        double[] ratios = measured.stream()
                .filter(other -> hasThreadsOf(other, result))
                .flatMapToDouble(other -> other.speedups().stream()
                        .filter(speedup ->
                                speedup.over().equals(result.settings().get(Options.BACKEND)))
                        .mapToDouble(speedup -> requireNonNull(other.speedup()).value() / speedup.value()))
                .sorted()
                .toArray();
        return ratios.length > 0
                ? OptionalDouble.of(ratios[ratios.length / 2])
                : result.method().baselines().size() == 1 ? OptionalDouble.of(1) : OptionalDouble.empty();
    }

    private static boolean hasThreadsOf(Result one, Result other) {
        Integer threads = one.threads();
        return threads == null || threads.equals(other.threads());
    }

    /** Speed-ups cancel the machine's drift, but those over teams of different sizes have no common scale. */
    private boolean goesBySpeedup() {
        return overBaseline
                && measured.stream()
                                .map(Result::threads)
                                .filter(Objects::nonNull)
                                .distinct()
                                .count()
                        <= 1;
    }

    private double speed(Result result) {
        return goesBySpeedup() ? value(result).orElse(0) : result.measuredGflops();
    }

    /** The 95% interval of {@link #speed}. That of a baseline is a point, since the others' intervals hold its noise. */
    private List<Double> interval(Result result) {
        if (!goesBySpeedup()) {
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
        return ranked.stream()
                .filter(result ->
                        result.equals(ranked.getFirst()) || interval(result).getLast() >= least)
                .toList();
    }

    /** 1 for the winner. */
    public double shareOfBest(Result result) {
        return speed(result) / measured.stream().mapToDouble(this::speed).max().orElseThrow();
    }
}
