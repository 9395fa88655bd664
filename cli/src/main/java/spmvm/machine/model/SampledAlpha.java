package spmvm.machine.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import spmvm.cpu.latency.Latencies;
import spmvm.kernel.Kernel;
import spmvm.kernel.XSampler;
import spmvm.machine.io.Text;
import spmvm.support.UnavailableException;

/**
 * α from timed loads of x, with its 95% interval.
 *
 * @param low the interval covers the spread between rounds, the doubt about what counts as slow, and the lines that may
 *     have left the cache between their timing and their use
 */
public record SampledAlpha(double value, double low, double high) {
    public static final String UNKNOWN_ORDER = "the order in which this kernel reads x is not known";

    /** A piece moves about this part of its thread's share of the cache. */
    private static final int PIECES_PER_CACHE = 32;

    /** Prefetchers run further ahead than a shorter piece reaches. */
    private static final int SHORTEST_PIECE = 8192;

    private static final int LONGEST_PIECE = 1 << 16;
    private static final int FEWEST_ROUNDS = 8;
    private static final int MOST_ROUNDS = 24;
    private static final double AIMED_SECONDS = 0.25;
    private static final double HIGHEST_NOISE_FLOOR = 0.1;

    /**
     * What is known of a product before it is sampled.
     *
     * @param entryBytes the bytes of x for the whole matrix if α were 1
     * @param cacheWork about how many entries a thread multiplies while its share of the cache is filled once
     * @param isCached whether the whole product fits the cache with room to spare, so that every line of x is surely cached
     */
    public record Scale(double entryBytes, double cacheWork, boolean isCached) {}

    /**
     * What the rounds have found.
     *
     * @param visited the α if every timed load had come from memory
     * @param falseSlow the noise floor: the share of the loads of surely cached lines that seemed slow
     * @param exposure the part of the cache that is replaced between the timing of a line and its use
     */
    public record Rounds(double[] alphas, double visited, double falseSlow, double exposure) {
        /** Throws {@link UnavailableException} with the cause if the noise could pass for traffic. */
        public Rounds requireQuiet() {
            if (falseSlow > HIGHEST_NOISE_FLOOR) {
                throw new UnavailableException(Text.format(
                        "%.0f%% of the loads that were surely cached seemed to come from memory, so other work disturbed them",
                        100 * falseSlow));
            }
            return this;
        }
    }

    /**
     * Times the loads in some products.
     *
     * @param evict runs before each of them
     * @param secondsEach how long that and a product take
     */
    public static Rounds sample(Kernel kernel, Runnable evict, double secondsEach, Latencies latencies, Scale scale) {
        int pieceWork = Math.clamp((long) (scale.cacheWork() / PIECES_PER_CACHE), SHORTEST_PIECE, LONGEST_PIECE);
        int rounds = Math.clamp((long) (AIMED_SECONDS / secondsEach), FEWEST_ROUNDS, MOST_ROUNDS);
        List<XSampler> samplers = kernel.samplersOfX(pieceWork, rounds);
        if (samplers.isEmpty()) {
            throw new UnavailableException(UNKNOWN_ORDER);
        }
        try {
            double[] fromMemory = new double[rounds];
            double visited = 0;
            List<XSampler.Load> cached = new ArrayList<>();
            kernel.run(2); // Choosing the loads has filled the caches with other things.
            for (int round = 0; round < rounds; round++) {
                for (XSampler sampler : samplers) {
                    sampler.arm(round);
                }
                evict.run();
                kernel.run(1);
                List<XSampler.Load> loads = samplers.stream()
                        .flatMap(sampler -> sampler.collect().stream())
                        .toList();
                loads.stream()
                        .filter(load -> scale.isCached() ? load.bytes() > 0 : load.bytes() == 0)
                        .forEach(cached::add);
                fromMemory[round] = latencies.bytesFromMemory(loads) / scale.entryBytes();
                visited += loads.stream().mapToDouble(XSampler.Load::bytes).sum() / scale.entryBytes() / rounds;
            }
            return new Rounds(
                    fromMemory,
                    visited,
                    Math.max(latencies.falseSlow(), latencies.slowShare(cached)),
                    Math.min(1, samplers.getFirst().leadWork() / scale.cacheWork()));
        } finally {
            samplers.forEach(XSampler::close);
        }
    }

    public static SampledAlpha of(Rounds all) {
        double[] rounds = all.alphas();
        double visited = all.visited();
        double mean = Arrays.stream(rounds).average().orElseThrow();
        double squares =
                Arrays.stream(rounds).map(each -> (each - mean) * (each - mean)).sum();
        int freedom = rounds.length - 1;
        // This is Student's t for a two-sided 5%, within 1% from seven degrees of freedom on.
        double chance = (1.96 + 2.4 / freedom + 3.0 / freedom / freedom) * Math.sqrt(squares / freedom / rounds.length);
        double value = Math.clamp(mean, 0, visited);
        double hits = visited - value;
        // The share of false alarms that was taken off was measured at another time, so it may be off by the noise
        // floor.
        double misjudged = hits * all.falseSlow();
        double evicted = visited == 0 ? 0 : hits * value / visited * all.exposure();
        return new SampledAlpha(
                value,
                Math.max(0, value - chance - misjudged),
                Math.min(visited, value + chance + misjudged + evicted));
    }

    public List<Double> interval() {
        return List.of(low, high);
    }
}
