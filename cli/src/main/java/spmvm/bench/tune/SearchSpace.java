package spmvm.bench.tune;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Device;
import spmvm.bench.backend.Provider;
import spmvm.bench.backend.SweepPlan;
import spmvm.format.Format;
import spmvm.format.Formats;
import spmvm.input.option.Feature;
import spmvm.input.option.Option;
import spmvm.input.option.Options;
import spmvm.input.option.Reorder;
import spmvm.input.option.Settings;
import spmvm.kernel.Operation;
import spmvm.kernel.Schedule;
import spmvm.kernel.Variant;

/**
 * The configurations worth racing on a matrix.
 *
 * @param yardstick plain CRS, on the matrix as the file has it
 * @param numberings those that may win, the likelier first. The seeds are in that one.
 * @param seeds where each format starts, the likeliest winner first
 * @param pruned how many were ruled out by their padding
 */
record SearchSpace(
        Configuration yardstick,
        List<Reorder> numberings,
        List<Configuration> seeds,
        List<Configuration> candidates,
        int pruned) {
    private static final List<Integer> SIGMAS = List.of(1, 256, 2048, 16_384, 131_072);

    /** Plain SELL is left out where its β is below this share of the best β, or below {@link #HOPELESS_BETA}. */
    private static final double LOWEST_BETA = 0.85;

    private static final double HOPELESS_BETA = 0.5;

    /** A seed's σ rises until its β is this close to the best for its C. */
    private static final double SEED_MARGIN = 0.95;

    /** The width that C is counted in, where there are no vectors. */
    private static final int FEWEST_LANES = 4;

    /**
     * What the search needs to know of the matrix and the devices.
     *
     * @param favoursTriangle whether storing one triangle is likely to win
     * @param beta of plain SELL for a C and σ
     */
    record Facts(
            int rows,
            int cols,
            boolean symmetric,
            boolean favoursTriangle,
            Function<Provider, Device.Shape> shapes,
            ToDoubleBiFunction<Integer, Integer> beta) {}

    static SearchSpace of(SweepPlan plan, Facts facts, List<Reorder> numberings) {
        List<Integer> threads = plan.request().all(Options.THREADS);
        Settings common = plan.request()
                .combinations(facts.rows())
                .getFirst()
                .with(Options.THREADS, Collections.max(threads))
                .with(Options.REORDER, numberings.getFirst());
        List<Configuration> all = new ArrayList<>();
        List<Configuration> seeds = new ArrayList<>();
        List<Configuration> laterSeeds = new ArrayList<>();
        for (Provider backend : plan.backends()) {
            Device.Shape device = facts.shapes().apply(backend);
            for (Format format : formatsFor(backend, device, common.operation(), facts)) {
                Configuration base = Configuration.on(backend, common).with(Options.FORMAT, format);
                shapes(base, device, facts)
                        .flatMap(shape -> kernels(shape, device, threads))
                        .forEach(all::add);
                for (Format.Seed start :
                        backend.startsTuning(plan.backends()) ? format.seeds() : List.<Format.Seed>of()) {
                    Configuration seed = seed(base, start, device, facts).with(Options.SCHEDULE, Schedule.STEALING);

                    (isFavourite(format) && start.equals(format.seeds().getFirst()) ? seeds : laterSeeds).add(seed);
                    otherPackings(seed, device).forEach(laterSeeds::add);
                }
            }
        }
        seeds.addAll(laterSeeds);
        List<Configuration> distinct = settled(
                numberings.stream()
                        .flatMap(numbering -> all.stream().map(each -> each.with(Options.REORDER, numbering)))
                        .toList(),
                facts);
        double bestBeta = distinct.stream()
                .filter(each -> each.format().has(Format.Trait.PLAIN_PADDING))
                .mapToDouble(each -> beta(each, facts))
                .max()
                .orElse(1);
        // The split kernel reads no padding.
        Predicate<Configuration> hopeful = each -> each.settings().get(Options.VARIANT) == Variant.SPLIT
                || beta(each, facts) >= Math.max(HOPELESS_BETA, LOWEST_BETA * bestBeta);
        List<Configuration> kept = distinct.stream().filter(hopeful).toList();
        Configuration yardstick = Configuration.on(plan.backends().getFirst(), common)
                .with(Options.FORMAT, Formats.CRS)
                .with(Options.SCHEDULE, Schedule.STATIC)
                .with(Options.REORDER, Reorder.NONE)
                .settled(facts.rows(), facts.cols());
        return new SearchSpace(
                yardstick,
                numberings,
                settled(seeds, facts).stream().filter(hopeful).toList(),
                kept,
                distinct.size() - kept.size());
    }

    /** One of these wins on nearly every matrix. */
    private static boolean isFavourite(Format format) {
        return format.has(Format.Trait.SYMMETRIC)
                || format.has(Format.Trait.PACKED_FOR_KERNEL)
                || format.has(Format.Trait.PLAIN_PADDING);
    }

    /** The first seed of each format that is likely to win, on each back end that has seeds. */
    List<Configuration> favourites() {
        Set<List<String>> seen = new HashSet<>();
        return seeds.stream()
                .filter(seed -> isFavourite(seed.format())
                        && seen.add(List.of(seed.name(), seed.format().name())))
                .toList();
    }

    private static List<Configuration> settled(List<Configuration> configurations, Facts facts) {
        return configurations.stream()
                .map(each -> each.settled(facts.rows(), facts.cols()))
                .distinct()
                .toList();
    }

    private static List<Format> formatsFor(Provider backend, Device.Shape device, Operation operation, Facts facts) {
        return Formats.ALL.stream()
                .filter(format -> !format.seeds().isEmpty()
                        && backend.refusal(format, operation).isEmpty())
                .filter(format -> facts.symmetric() || !format.has(Format.Trait.SYMMETRIC))
                .filter(format -> device.lanes() > 0 || !format.has(Format.Trait.PACKED_FOR_KERNEL))
                .sorted(Comparator.comparing(
                                (Format format) -> !(facts.favoursTriangle() && format.has(Format.Trait.SYMMETRIC)))
                        .thenComparing(format -> format.has(Format.Trait.PLAIN_PADDING)))
                .toList();
    }

    private static double beta(Configuration configuration, Facts facts) {
        Settings settings = configuration.settings();
        return configuration.format().has(Format.Trait.PLAIN_PADDING)
                ? facts.beta().applyAsDouble(settings.getOrDefault(Options.C), settings.getOrDefault(Options.SIGMA))
                : 1;
    }

    private static List<Integer> sigmas(Facts facts) {
        return Stream.concat(
                        SIGMAS.stream().filter(sigma -> sigma < facts.rows()), Stream.of(Math.max(1, facts.rows())))
                .toList();
    }

    private static Configuration shaped(Configuration base, Device.Shape device, int vectorsPerChunk, int sigma) {
        int height = vectorsPerChunk * Math.max(FEWEST_LANES, device.lanes());
        return base.with(Options.C, Math.clamp(height, 1, device.tallestChunk()))
                .with(Options.SIGMA, sigma);
    }

    /** Each C up to that of the tallest seed, with each σ. Not sorting at all can pay in plain SELL, and where the permuting is timed. */
    private static Stream<Configuration> shapes(Configuration base, Device.Shape device, Facts facts) {
        int tallest = base.format().seeds().stream()
                .mapToInt(Format.Seed::vectorsPerChunk)
                .max()
                .orElseThrow();
        List<Integer> sigmas = sigmas(facts).stream()
                .filter(sigma -> sigma > 1
                        || facts.rows() <= 1
                        || base.format().has(Format.Trait.PLAIN_PADDING)
                        || (base.format().sortsRows() && base.settings().getOrDefault(Options.END_TO_END)))
                .toList();
        return Stream.iterate(1, vectors -> vectors <= Math.max(1, tallest), vectors -> 2 * vectors)
                .flatMap(vectors -> sigmas.stream().map(sigma -> shaped(base, device, vectors, sigma)));
    }

    private static Configuration seed(Configuration base, Format.Seed seed, Device.Shape device, Facts facts) {
        List<Configuration> rising = sigmas(facts).stream()
                .filter(sigma -> sigma >= Math.min(seed.sigma(), facts.rows()))
                .map(sigma -> shaped(base, device, seed.vectorsPerChunk(), sigma))
                .toList();
        double best =
                rising.stream().mapToDouble(each -> beta(each, facts)).max().orElseThrow();
        return rising.stream()
                .filter(each -> beta(each, facts) >= SEED_MARGIN * best)
                .findFirst()
                .orElseThrow();
    }

    /** A packed format stores something else for each form of the CPU's loops, so each is a start of its own. */
    private static Stream<Configuration> otherPackings(Configuration seed, Device.Shape device) {
        boolean differ = seed.format().has(Format.Trait.PACKED_FOR_KERNEL)
                && seed.operation().isPlain()
                && seed.features().contains(Feature.LOOP_FORMS);
        return differ ? each(seed, Options.VARIANT, device.variants()) : Stream.empty();
    }

    /** Every combination of the device's variants, the thread counts and the values that the table lists for tuning. */
    private static Stream<Configuration> kernels(Configuration shape, Device.Shape device, List<Integer> threads) {
        Stream<Configuration> all =
                each(shape, Options.VARIANT, device.variants()).flatMap(one -> each(one, Options.THREADS, threads));
        for (Option<?> option : Options.OF_RECORD) {
            all = all.flatMap(one -> eachTuned(one, option));
        }
        return all.filter(
                one -> one.backend().isWorthTuning(one.format(), one.settings().kernelOptions()));
    }

    private static <T> Stream<Configuration> eachTuned(Configuration base, Option<T> option) {
        return each(base, option, option.tunedValues());
    }

    private static <T> Stream<Configuration> each(Configuration base, Option<T> option, List<T> values) {
        return values.isEmpty() || !option.hasEffectWith(base.features())
                ? Stream.of(base)
                : values.stream().map(value -> base.with(option, value));
    }

    /** Those of the same format that differ in one option. The ones that need no conversion come first, and then the nearest. */
    Stream<Configuration> neighbours(Configuration centre) {
        return candidates.stream()
                .filter(other ->
                        other.format().equals(centre.format()) && differences(centre.settings(), other.settings()) == 1)
                .sorted(Comparator.comparingDouble(other -> distance(centre.settings(), other.settings())));
    }

    private static long differences(Settings one, Settings other) {
        return one.values().entrySet().stream()
                .filter(entry -> other.has(entry.getKey())
                        && !entry.getValue().equals(other.values().get(entry.getKey())))
                .count();
    }

    private static double distance(Settings one, Settings other) {
        ToDoubleFunction<Option<Integer>> apart =
                size -> Math.abs(Math.log((one.getOrDefault(size) + 1.0) / (other.getOrDefault(size) + 1.0)));
        return one.layout(1, 1).equals(other.layout(1, 1)) && one.get(Options.REORDER) == other.get(Options.REORDER)
                ? 0
                : 1 + 3 * apart.applyAsDouble(Options.C) + apart.applyAsDouble(Options.SIGMA);
    }
}
