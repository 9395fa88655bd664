package spmvm.bench.tune;

import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import spmvm.bench.backend.Configuration;
import spmvm.format.Format;
import spmvm.input.option.Options;
import spmvm.input.option.Reorder;
import spmvm.support.Lists;

/**
 * The order of a tuning's comparisons. The likely winner runs first, and then CRS, so that the winner has beaten it. The
 * real doubts follow: the other favourites, and the other numbering. What is left of the budget goes to the other seeds, and
 * to the neighbours of the formats that came close.
 */
final class Search {
    /** A format that reaches this share of the best speed is explored further. */
    private static final double CLOSE_ENOUGH = 0.85;

    /** A format or a numbering that stays below this share is not tried in further combinations. */
    private static final double HOPELESS = 0.6;

    /** Setting the winner up afresh takes about this part of the time of a comparison. */
    private static final double WINNERS_SET_UP = 0.5;

    /** Reordering the matrix and finding its right results take about as long as this many comparisons. */
    private static final double NEW_NUMBERING = 1;

    private final SearchSpace space;
    private final Track track;
    private final DoubleSupplier elapsedSeconds;
    private final double budgetSeconds;
    private final Consumer<Configuration> announce;

    /** For each configuration that has been raced, its speed over the first's; 0 if it has none. */
    private final Map<Configuration, Double> speeds = new LinkedHashMap<>();

    private final DoubleSummaryStatistics comparisonSeconds = new DoubleSummaryStatistics();

    Search(
            SearchSpace space,
            Track track,
            DoubleSupplier elapsedSeconds,
            double budgetSeconds,
            Consumer<Configuration> announce) {
        this.space = space;
        this.track = track;
        this.elapsedSeconds = elapsedSeconds;
        this.budgetSeconds = budgetSeconds;
        this.announce = announce;
    }

    /** Races until nothing is left, or until another comparison would leave no time to prepare the winner. */
    void run() {
        for (Optional<Configuration> next = pending().findFirst();
                next.isPresent();
                next = pending().filter(this::mayRace).findFirst()) {
            double start = elapsedSeconds.getAsDouble();
            announce.accept(next.get());
            double leaderSpeed = track.leader().map(speeds::get).orElse(1.0);
            speeds.put(next.get(), leaderSpeed * track.challenge(next.get()).orElse(0));
            comparisonSeconds.accept(elapsedSeconds.getAsDouble() - start);
        }
    }

    /** CRS runs whatever the budget, and so does one triangle of a symmetric matrix. */
    private boolean mayRace(Configuration candidate) {
        boolean isFirstTriangle = candidate.format().has(Format.Trait.SYMMETRIC)
                && speeds.keySet().stream().noneMatch(raced -> raced.format().equals(candidate.format()));
        boolean isNumbered = speeds.keySet().stream().anyMatch(raced -> raced.numbering() == candidate.numbering());
        double comparisons = isNumbered ? 1 : 1 + NEW_NUMBERING;
        return track.leader().isEmpty()
                || candidate.equals(space.yardstick())
                || isFirstTriangle
                || elapsedSeconds.getAsDouble() + (comparisons + WINNERS_SET_UP) * comparisonSeconds.getAverage()
                        <= budgetSeconds;
    }

    /** What the search would race next, in order. */
    Stream<Configuration> pending() {
        Reorder home = track.leader()
                .map(Configuration::numbering)
                .orElse(space.numberings().getFirst());
        List<Reorder> others =
                space.numberings().stream().filter(other -> other != home).toList();
        List<Configuration> favourites = in(home, space.favourites());
        List<Configuration> leader = track.leader().stream().toList();
        List<Configuration> doubts = Lists.concat(
                favourites.stream().limit(2).toList(),
                others.stream()
                        .flatMap(other -> in(other, leader).stream())
                        .limit(hasRaced(others) ? 0 : 1)
                        .toList(),
                favourites,
                others.stream()
                        .flatMap(other -> in(other, space.favourites()).stream())
                        .toList());
        return Stream.of(
                        favourites.stream().limit(speeds.isEmpty() ? 1 : 0),
                        Stream.of(space.yardstick()),
                        doubts.stream().filter(this::hasHope),
                        in(home, space.seeds()).stream().filter(this::hasHope),
                        centres().stream().flatMap(space::neighbours).filter(this::hasHope))
                .flatMap(Function.identity())
                .distinct()
                .filter(candidate -> !speeds.containsKey(candidate));
    }

    private static List<Configuration> in(Reorder numbering, List<Configuration> configurations) {
        return configurations.stream()
                .map(each -> each.with(Options.REORDER, numbering))
                .toList();
    }

    /** CRS as the yardstick says nothing of what a numbering does for the formats. */
    private Stream<Configuration> racedInEarnest() {
        return speeds.keySet().stream().filter(raced -> !raced.equals(space.yardstick()));
    }

    private boolean hasRaced(List<Reorder> numberings) {
        return racedInEarnest().anyMatch(raced -> numberings.contains(raced.numbering()));
    }

    private OptionalDouble bestOf(Predicate<Configuration> kind) {
        return racedInEarnest()
                .filter(kind)
                .mapToDouble(raced -> speeds.getOrDefault(raced, 0.0))
                .max();
    }

    /** False if its numbering has lost by far, or its format has in some numbering. */
    private boolean hasHope(Configuration candidate) {
        double best = bestOf(_ -> true).orElse(0);
        boolean formatHasHope = space.numberings().stream().allMatch(numbering -> {
            double bestThere = bestOf(raced -> raced.numbering() == numbering).orElse(0);
            return bestOf(raced -> raced.numbering() == numbering
                                    && raced.format().equals(candidate.format())
                                    && raced.settings().get(Options.VARIANT)
                                            == candidate.settings().get(Options.VARIANT))
                            .orElse(bestThere)
                    >= HOPELESS * bestThere;
        });
        return formatHasHope
                && bestOf(raced -> raced.numbering() == candidate.numbering()).orElse(best) >= HOPELESS * best;
    }

    /** The best of each format that came close, the fastest first. */
    private List<Configuration> centres() {
        double best =
                speeds.values().stream().mapToDouble(Double::doubleValue).max().orElse(0);
        Set<Format> seen = new HashSet<>();
        return speeds.entrySet().stream()
                .filter(entry -> entry.getValue() > 0 && entry.getValue() >= CLOSE_ENOUGH * best)
                .sorted(Map.Entry.<Configuration, Double>comparingByValue().reversed())
                .map(Map.Entry::getKey)
                .filter(each -> space.numberings().contains(each.numbering()) && seen.add(each.format()))
                .toList();
    }

    int raced() {
        return speeds.size();
    }
}
