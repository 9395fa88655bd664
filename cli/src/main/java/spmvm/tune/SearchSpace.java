package spmvm.tune;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Schedule;
import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permutation;
import spmvm.matrix.Permute;
import spmvm.matrix.Precision;
import spmvm.matrix.SellLayout;
import spmvm.model.TrafficModel;
import spmvm.run.BackendKind;
import spmvm.run.Configuration;
import spmvm.run.Format;
import spmvm.run.IntegerList;
import spmvm.run.Layout;
import spmvm.run.RunOptions;
import spmvm.run.SweepPlan;

/**
 * The configurations worth racing on a matrix.
 *
 * @param seeds for each back end and family of formats, those that the model likes best
 * @param candidates all of them, those with the least modelled traffic first
 * @param pruned how many β and the model ruled out
 */
record SearchSpace(List<Configuration> seeds, List<Configuration> candidates, int pruned) {
    private static final List<Integer> SIGMAS = List.of(1, 256, 2048, 16_384, 131_072);
    /** A SELL layout may move this much more than the best one, since sorting can cost as much in α. */
    private static final double TRAFFIC_MARGIN = 1.15;
    /** A smaller σ is preferred while its traffic is this close to the best. */
    private static final double SEED_MARGIN = 1.02;
    /** Beyond this β, a larger σ has nothing to gain from memory. */
    private static final double FULL_BETA = 0.99;

    private record Shape(int chunkHeight, int sigma) {}

    static SearchSpace of(CrsMatrix matrix, TuneRequest request, RunOptions options, int vectorBits, boolean inCache) {
        int lanes = Math.max(4, vectorBits / Byte.SIZE / request.precision().bytes());
        boolean openCl = request.backends().contains(BackendKind.OPENCL);
        List<Integer> heights = Stream.of(lanes, Math.min(32, 2 * lanes), Math.min(32, 4 * lanes), openCl ? 32 : lanes)
                .distinct()
                .toList();
        List<Integer> sigmas = Stream.concat(
                        SIGMAS.stream().filter(sigma -> sigma < matrix.rows()), Stream.of(Math.max(1, matrix.rows())))
                .toList();
        Map<Shape, Double> balance = codeBalances(matrix, request.precision(), heights, sigmas, inCache);
        double best = Collections.min(balance.values());
        ToDoubleFunction<Configuration> traffic =
                configuration -> configuration.layout().sigma() == 0
                        ? best
                        : balance.getOrDefault(
                                new Shape(
                                        configuration.layout().chunkHeight(),
                                        configuration.layout().sigma()),
                                Double.POSITIVE_INFINITY);
        List<Configuration> all =
                everything(request, vectorBits, heights, sigmas)
                        .configurations(matrix.rows(), matrix.cols(), options)
                        .stream()
                        .filter(configuration -> !configuration.backend().isBaseline() && canRun(configuration))
                        .toList();
        // β says little of sell-packed, which takes long rows out of their chunks and leaves rows unsorted by itself.
        List<Configuration> kept = all.stream()
                .filter(configuration -> isPacked(configuration)
                        ? configuration.layout().sigma() > 1 && Double.isFinite(traffic.applyAsDouble(configuration))
                        : traffic.applyAsDouble(configuration) <= TRAFFIC_MARGIN * best)
                .sorted(Comparator.comparingDouble(traffic))
                .toList();
        return new SearchSpace(seeds(kept, traffic, heights), kept, all.size() - kept.size());
    }

    /** Bytes per flop at the ideal α. Once β is full, larger σ are left out, but for in-cache runs, whose branches gain. */
    private static Map<Shape, Double> codeBalances(
            CrsMatrix matrix, Precision precision, List<Integer> heights, List<Integer> sigmas, boolean inCache) {
        Map<Shape, Double> balance = new HashMap<>();
        for (int sigma : sigmas) {
            Permutation order = Permutation.byRowLength(matrix, sigma);
            double lowestBeta = 1;
            for (int height : heights) {
                SellLayout layout = new SellLayout(matrix, height, order);
                TrafficModel model = new TrafficModel(
                        layout.storedEntries() * (precision.bytes() + Integer.BYTES),
                        Math.max(1, matrix.nnz()),
                        matrix.rows(),
                        matrix.cols(),
                        precision.bytes());
                balance.put(new Shape(height, sigma), model.bytesPerFlop(model.idealAlpha()));
                lowestBeta = Math.min(lowestBeta, layout.beta());
            }
            if (sigma > SIGMAS.get(1) && lowestBeta >= FULL_BETA && !inCache) {
                break;
            }
        }
        return balance;
    }

    private static SweepPlan everything(
            TuneRequest request, int vectorBits, List<Integer> heights, List<Integer> sigmas) {
        boolean cpu = request.backends().contains(BackendKind.CPU);
        boolean openCl = request.backends().contains(BackendKind.OPENCL);
        List<Variant> variants = new ArrayList<>(cpu ? List.of(Variant.AUTO) : List.of());
        if (cpu && vectorBits > 256) {
            variants.add(Variant.VECTOR256);
        }
        if (cpu && vectorBits > 0) {
            variants.add(Variant.SCALAR);
        }
        if (openCl) {
            variants.addAll(List.of(Variant.CHUNK, Variant.ROW));
        }
        List<Format> formats = vectorBits > 0
                ? List.of(Format.SELL_PACKED, Format.SELL, Format.CRS_SIMD, Format.CRS)
                : List.of(Format.SELL, Format.CRS_SIMD, Format.CRS);
        return new SweepPlan(
                formats,
                IntegerList.of(heights),
                IntegerList.of(sigmas),
                List.of(request.precision()),
                request.backends(),
                request.threads(),
                List.of(Optional.of(Schedule.STATIC), Optional.of(Schedule.GUIDED)),
                variants,
                openCl ? List.of(1, 4, 16) : List.of(1),
                KernelOptions.DEFAULT_WORK_GROUP_SIZE);
    }

    private static boolean isPacked(Configuration configuration) {
        return configuration.layout().format() == Format.SELL_PACKED;
    }

    private static boolean canRun(Configuration configuration) {
        KernelOptions options = configuration.options();
        if (configuration.backend() == BackendKind.OPENCL) {
            // For SELL, the automatic kernel is one of the two that are listed by name.
            boolean twin = configuration.layout().format() == Format.SELL && options.variant() == Variant.AUTO;
            return !isPacked(configuration)
                    && !twin
                    && (options.threadsPerRow() == 1 || options.variant() == Variant.ROW);
        }
        boolean scalarTwin =
                options.variant() == Variant.SCALAR && configuration.layout().format() != Format.SELL;
        return !scalarTwin && (!isPacked(configuration) || options.precision() == Precision.DOUBLE);
    }

    /** Each format starts from its tallest chunks, and plain SELL also from its shortest, which run another kernel. */
    private static List<Configuration> seeds(
            List<Configuration> kept, ToDoubleFunction<Configuration> traffic, List<Integer> heights) {
        int tallest = Collections.max(heights);
        List<Configuration> seeds = new ArrayList<>();
        for (BackendKind backend :
                kept.stream().map(Configuration::backend).distinct().sorted().toList()) {
            for (Layout family : List.of(
                    family(Format.SELL_PACKED, tallest),
                    family(Format.SELL, heights.getFirst()),
                    family(Format.SELL, tallest),
                    family(Format.CRS_SIMD, 0))) {
                List<Configuration> members = kept.stream()
                        .filter(member -> member.backend() == backend
                                && member.layout().format() == family.format()
                                && member.layout().chunkHeight() == family.chunkHeight())
                        .toList();
                members.stream()
                        .filter(member -> traffic.applyAsDouble(member)
                                <= SEED_MARGIN * traffic.applyAsDouble(members.getFirst()))
                        .min(Comparator.comparingInt(member -> member.layout().sigma()))
                        .ifPresent(seeds::add);
            }
        }
        return seeds;
    }

    private static Layout family(Format format, int chunkHeight) {
        return new Layout(format, chunkHeight, 0, Permute.ROWS, Variant.AUTO);
    }

    /** In how many of its choices one configuration differs from another. */
    static long distance(Configuration one, Configuration other) {
        return Stream.<Function<Configuration, Object>>of(
                        Configuration::backend,
                        choice -> choice.layout().format(),
                        choice -> choice.layout().chunkHeight(),
                        choice -> choice.layout().sigma(),
                        choice -> choice.options().variant(),
                        choice -> choice.options().schedule(),
                        choice -> choice.options().threads(),
                        choice -> choice.options().threadsPerRow())
                .filter(aspect -> !aspect.apply(one).equals(aspect.apply(other)))
                .count();
    }
}
