package spmvm.tune;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Stream;
import spmvm.format.Format;
import spmvm.format.Formats;
import spmvm.format.Layout;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.kernel.Schedule;
import spmvm.kernel.Variant;
import spmvm.matrix.Permute;
import spmvm.matrix.SellMatrix;
import spmvm.plan.Configuration;
import spmvm.plan.Provider;

/**
 * The configurations worth racing on a matrix.
 *
 * @param first plain CRS
 * @param seeds where each format starts
 * @param pruned how many their padding ruled out
 */
record SearchSpace(Configuration first, List<Configuration> seeds, List<Configuration> candidates, int pruned) {
    private static final List<Integer> SIGMAS = List.of(1, 256, 2048, 16_384, 131_072);

    /** Plain SELL is left out where more than this share of what it stores is padding, unless all its shapes are. */
    private static final double LOWEST_BETA = 0.85;

    private static final double HOPELESS_BETA = 0.5;

    /** A seed's σ rises until its β is this close to the best for its C. */
    private static final double SEED_MARGIN = 0.95;

    /** The width that C is counted in, where there are no vectors. */
    private static final int FEWEST_LANES = 4;

    private static final int TALLEST_ON_DEVICE = 64;
    private static final List<Integer> GROUP_SIZES = List.of(KernelOptions.DEFAULT_WORK_GROUP_SIZE, 128, 64);

    /**
     * What the search needs to know of the matrix and the machine.
     *
     * @param beta of plain SELL for a C and σ
     * @param variants the CPU kernels that differ from each other here, the automatic one first
     * @param deviceLanes how many rows the OpenCL device multiplies in step, if there is one
     */
    record Facts(
            int rows,
            int cols,
            boolean symmetric,
            int vectorBits,
            int deviceLanes,
            List<Variant> variants,
            Permute permute,
            ToDoubleBiFunction<Integer, Integer> beta) {}

    static SearchSpace of(TuneRequest request, Facts facts) {

        List<Configuration> all = new ArrayList<>();
        List<Configuration> seeds = new ArrayList<>();
        List<Configuration> laterSeeds = new ArrayList<>();
        for (Provider backend : request.backends()) {
            int lanes = Math.max(
                    FEWEST_LANES,
                    backend.runner() == Provider.Runner.DEVICE
                            ? facts.deviceLanes()
                            : facts.vectorBits()
                                    / Byte.SIZE
                                    / request.operation().precision().bytes());
            for (Format format : Formats.ALL.stream()
                    .filter(each -> canRun(each, backend, request.operation(), facts))
                    .sorted(Comparator.comparing(each -> each.has(Format.Trait.PLAIN_PADDING)))
                    .toList()) {
                Configuration base = Configuration.crs(backend, Collections.max(request.threads()), request.operation())
                        .withLayout(Layout.CRS.withFormat(format).withPermute(facts.permute()));
                shapes(base, lanes, facts)
                        .flatMap(shape -> kernels(shape, request, facts))
                        .forEach(all::add);
                format.seeds().stream()
                        .filter(_ -> backend.runner() != Provider.Runner.TEAM || backend.equals(request.starter()))
                        .map(seed -> seed(base, seed, lanes, facts))
                        .forEach(seed -> {
                            // Plain CRS has raced already, with another schedule.
                            (format.equals(Formats.CRS) ? laterSeeds : seeds).add(seed.withSchedule(Schedule.STEALING));
                            otherPackings(seed, facts).forEach(laterSeeds::add);
                        });
            }
        }
        seeds.addAll(laterSeeds);
        List<Configuration> distinct = settled(all, facts);
        double bestBeta = distinct.stream()
                .filter(each -> each.format().has(Format.Trait.PLAIN_PADDING))
                .mapToDouble(each -> beta(each, facts))
                .max()
                .orElse(1);
        // Kernels for GPUs read no padding.
        Predicate<Configuration> hopeful = each -> each.options().variant() == Variant.SPLIT
                || beta(each, facts) >= Math.max(HOPELESS_BETA, LOWEST_BETA * bestBeta);
        List<Configuration> kept = distinct.stream().filter(hopeful).toList();
        Configuration first = Configuration.crs(
                        request.backends().getFirst(), Collections.max(request.threads()), request.operation())
                .withSchedule(Schedule.STATIC)
                .settled(facts.rows(), facts.cols());
        return new SearchSpace(
                first, settled(seeds, facts).stream().filter(hopeful).toList(), kept, distinct.size() - kept.size());
    }

    private static List<Configuration> settled(List<Configuration> configurations, Facts facts) {
        return configurations.stream()
                .map(each -> each.settled(facts.rows(), facts.cols()))
                .distinct()
                .toList();
    }

    private static boolean canRun(Format format, Provider backend, Operation operation, Facts facts) {
        return !format.seeds().isEmpty()
                && format.refusal(operation, backend.runner() != Provider.Runner.DEVICE)
                        .isEmpty()
                && (facts.symmetric() || !format.has(Format.Trait.SYMMETRIC))
                && (facts.vectorBits() > 0 || !format.has(Format.Trait.PACKED_FOR_KERNEL));
    }

    private static double beta(Configuration configuration, Facts facts) {
        return configuration.format().has(Format.Trait.PLAIN_PADDING)
                ? facts.beta()
                        .applyAsDouble(
                                configuration.layout().chunkHeight(),
                                configuration.layout().sigma())
                : 1;
    }

    private static List<Integer> sigmas(Facts facts) {
        return Stream.concat(
                        SIGMAS.stream().filter(sigma -> sigma < facts.rows()), Stream.of(Math.max(1, facts.rows())))
                .toList();
    }

    private static Configuration shaped(Configuration base, int height, int sigma) {
        return base.withLayout(base.layout()
                .withShape(
                        Math.clamp(
                                height,
                                1,
                                base.runsOn(Provider.Runner.DEVICE) ? TALLEST_ON_DEVICE : SellMatrix.STRIP_HEIGHT),
                        sigma));
    }

    /** Each C up to that of the tallest seed, with each σ. Only plain SELL can gain from not sorting at all. */
    private static Stream<Configuration> shapes(Configuration base, int lanes, Facts facts) {
        int tallest = base.format().seeds().stream()
                .mapToInt(Format.Seed::vectorsPerChunk)
                .max()
                .orElseThrow();
        List<Integer> sigmas = sigmas(facts).stream()
                .filter(sigma -> sigma > 1 || facts.rows() <= 1 || base.format().has(Format.Trait.PLAIN_PADDING))
                .toList();
        return Stream.iterate(1, vectors -> vectors <= Math.max(1, tallest), vectors -> 2 * vectors)
                .flatMap(vectors -> sigmas.stream().map(sigma -> shaped(base, vectors * lanes, sigma)));
    }

    private static Configuration seed(Configuration base, Format.Seed seed, int lanes, Facts facts) {
        List<Configuration> rising = sigmas(facts).stream()
                .filter(sigma -> sigma >= Math.min(seed.sigma(), facts.rows()))
                .map(sigma -> shaped(base, seed.vectorsPerChunk() * lanes, sigma))
                .toList();
        double best =
                rising.stream().mapToDouble(each -> beta(each, facts)).max().orElseThrow();
        return rising.stream()
                .filter(each -> beta(each, facts) >= SEED_MARGIN * best)
                .findFirst()
                .orElseThrow();
    }

    private static Stream<Configuration> schedules(Configuration configuration) {
        return Stream.of(Schedule.STEALING, Schedule.STATIC).map(configuration::withSchedule);
    }

    /** A format that is packed for its kernel stores something else for each, so each is a start of its own. */
    private static Stream<Configuration> otherPackings(Configuration seed, Facts facts) {
        if (!seed.format().has(Format.Trait.PACKED_FOR_KERNEL)
                || !seed.operation().isPlain()
                || seed.runsOn(Provider.Runner.DEVICE)) {
            return Stream.empty();
        }
        return facts.variants().stream()
                .map(variant ->
                        seed.withOptions(seed.options().withVariant(variant)).withSchedule(Schedule.STEALING));
    }

    private static Stream<Configuration> kernels(Configuration shape, TuneRequest request, Facts facts) {
        KernelOptions options = shape.options();
        if (shape.runsOn(Provider.Runner.DEVICE)) {
            Stream<KernelOptions> byRows = Stream.of(1, 4, 16)
                    .filter(perRow -> perRow == 1 || shape.operation().isPlain())
                    .map(perRow -> options.withVariant(Variant.ROW).withWorkItems(perRow, options.workGroupSize()));
            Stream<KernelOptions> split = Stream.of(options.withVariant(Variant.SPLIT))
                    .filter(_ -> shape.operation().isPlain() && shape.format().has(Format.Trait.PLAIN_PADDING));
            return Stream.of(Stream.of(options), split, byRows)
                    .flatMap(Function.identity())
                    .flatMap(kernel ->
                            GROUP_SIZES.stream().map(size -> kernel.with(KernelOptions.WORK_GROUP_SIZE, size)))
                    .map(shape::withOptions);
        }
        boolean gathers = shape.operation().isPlain() && !shape.format().has(Format.Trait.SYMMETRIC);
        return facts.variants().stream()
                .filter(variant -> gathers || (variant != Variant.GATHER && variant != Variant.LOADS))
                .flatMap(variant -> request.threads().stream()
                        .map(threads ->
                                shape.withOptions(options.withVariant(variant).withThreads(threads))))
                .flatMap(SearchSpace::schedules);
    }

    /** Those of the same format that differ in one choice: first the ones that need no conversion, then the nearest. */
    Stream<Configuration> neighbours(Configuration centre) {
        return candidates.stream()
                .filter(other -> other.format().equals(centre.format()) && differences(centre, other) == 1)
                .sorted(Comparator.comparingDouble(other -> distance(centre, other)));
    }

    private static long differences(Configuration one, Configuration other) {
        return Stream.<Function<Configuration, Object>>of(
                        Configuration::backend,
                        each -> each.layout().chunkHeight(),
                        each -> each.layout().sigma(),
                        each -> List.of(each.options().variant(), each.options().threadsPerRow()),
                        each -> each.options().schedule(),
                        each -> each.options().workGroupSize(),
                        each -> each.options().threads())
                .filter(aspect -> !aspect.apply(one).equals(aspect.apply(other)))
                .count();
    }

    private static double distance(Configuration one, Configuration other) {
        return one.layout().equals(other.layout())
                ? 0
                : 1
                        + 3
                                * Math.abs(Math.log((one.layout().chunkHeight() + 1.0)
                                        / (other.layout().chunkHeight() + 1)))
                        + Math.abs(Math.log(
                                (one.layout().sigma() + 1.0) / (other.layout().sigma() + 1)));
    }
}
