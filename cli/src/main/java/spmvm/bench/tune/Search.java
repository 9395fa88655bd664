package spmvm.bench.tune;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import spmvm.bench.backend.Configuration;
import spmvm.format.Format;

/**
 * The order of a tuning's comparisons. CRS comes first, so that the winner has beaten it. Then come the seeds, ranked on a
 * sample where there is one, and then the neighbours of the leader and of the formats that came close to it.
 */
final class Search {
    /** The sample may take this share of the budget. The first seed of each format runs on it regardless. */
    private static final double SAMPLE_SHARE = 0.5;

    /** The search gets this share of the budget, even if choosing the numbering has left it less. */
    private static final double LEAST_SHARE = 0.5;

    /** A configuration that reaches this share of the best speed is explored further. */
    private static final double CLOSE_ENOUGH = 0.85;

    private final SearchSpace space;
    private final Track track;
    private final DoubleSupplier elapsedSeconds;
    private final double budgetSeconds;
    private final Consumer<Configuration> announce;

    /** For each configuration that has been raced on the whole matrix, its speed over the first's; 0 if it has none. */
    private final Map<Configuration, Double> speeds = new LinkedHashMap<>();

    private List<Configuration> seeds;
    private double comparisonSeconds;

    /** What races on the whole matrix even if the sample has used up the budget, or its ranking would be in vain. */
    private final Set<Configuration> favourites = new HashSet<>();

    Search(
            SearchSpace space,
            Track track,
            DoubleSupplier elapsedSeconds,
            double budgetSeconds,
            Consumer<Configuration> announce) {
        this.space = space;
        this.track = track;
        this.elapsedSeconds = elapsedSeconds;
        this.budgetSeconds = Math.max(budgetSeconds, elapsedSeconds.getAsDouble() + LEAST_SHARE * budgetSeconds);
        this.announce = announce;
        seeds = space.seeds();
    }

    /** Puts the seeds into the order of their speed on a sample, and drops the slow ones. */
    void rankOn(Track sample) {
        Map<Configuration, Double> ranked = new LinkedHashMap<>();
        Set<Format> covered = new HashSet<>();

        for (Configuration seed : Stream.concat(Stream.of(space.first()), seeds.stream())
                .distinct()
                .toList()) {
            boolean inTime =
                    elapsedSeconds.getAsDouble() < budgetSeconds * (covered.add(seed.format()) ? 1 : SAMPLE_SHARE);
            if (inTime && !seed.format().has(Format.Trait.SYMMETRIC)) {
                race(sample, seed, ranked);
            }
        }
        double best =
                ranked.values().stream().mapToDouble(Double::doubleValue).max().orElse(0);
        List<Configuration> order = new ArrayList<>(ranked.keySet());
        order.removeIf(seed -> ranked.getOrDefault(seed, 0.0) < CLOSE_ENOUGH * best);
        order.sort(Comparator.comparingDouble(seed -> -ranked.getOrDefault(seed, 0.0)));
        // Some rows of a symmetric matrix are not symmetric, so that format cannot be sampled. It moves half the bytes.
        List<Configuration> symmetric = seeds.stream()
                .filter(seed -> seed.format().has(Format.Trait.SYMMETRIC))
                .toList();
        order.addAll(Math.min(1, order.size()), symmetric);
        if (ranked.size() > 1) {
            order.stream().limit(1L + symmetric.size()).forEach(favourites::add);
        }
        Set<Format> sampled =
                ranked.keySet().stream().map(Configuration::format).collect(Collectors.toSet());
        seeds = Stream.concat(order.stream(), seeds.stream().filter(seed -> !sampled.contains(seed.format())))
                .distinct()
                .toList();
    }

    /** Races until nothing is left, or until another comparison would leave no time to prepare the winner. */
    void run() {
        for (Optional<Configuration> next = Optional.of(space.first());
                next.isPresent();
                next = pending().findFirst()) {
            double start = elapsedSeconds.getAsDouble();
            boolean ignoresBudget = favourites.contains(next.get()) || (speeds.size() == 1 && start < budgetSeconds);
            if (track.leader().isPresent() && !ignoresBudget && start + 1.5 * comparisonSeconds > budgetSeconds) {
                return;
            }
            race(track, next.get(), speeds);
            double took = elapsedSeconds.getAsDouble() - start;
            comparisonSeconds = speeds.size() == 1 ? took : (comparisonSeconds + took) / 2;
        }
    }

    private void race(Track where, Configuration challenger, Map<Configuration, Double> results) {
        announce.accept(challenger);
        double leaderSpeed = where.leader().map(results::get).orElse(1.0);
        results.put(challenger, leaderSpeed * where.challenge(challenger).orElse(0));
    }

    /** What the search would race next, in order. */
    Stream<Configuration> pending() {
        double best =
                speeds.values().stream().mapToDouble(Double::doubleValue).max().orElse(0);
        Set<Format> seen = new HashSet<>();
        List<Configuration> centres = speeds.entrySet().stream()
                .filter(entry -> entry.getValue() > 0 && entry.getValue() >= CLOSE_ENOUGH * best)
                .sorted(Map.Entry.<Configuration, Double>comparingByValue().reversed())
                .map(Map.Entry::getKey)
                .filter(each -> seen.add(each.format()))
                .toList();
        return Stream.concat(seeds.stream(), centres.stream().flatMap(space::neighbours))
                .distinct()
                .filter(candidate -> !speeds.containsKey(candidate));
    }

    int racedOnWhole() {
        return speeds.size();
    }
}
