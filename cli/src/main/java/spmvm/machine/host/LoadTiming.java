package spmvm.machine.host;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import spmvm.cpu.Affinity;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.latency.CacheSurvey;
import spmvm.cpu.latency.Latencies;
import spmvm.cpu.latency.LoadClock;
import spmvm.cpu.team.Caches;
import spmvm.cpu.team.Topology;
import spmvm.kernel.Choices;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.machine.io.Text;
import spmvm.machine.model.SampledAlpha;
import spmvm.matrix.CrsMatrix;
import spmvm.support.Heap;
import spmvm.support.UnavailableException;
import spmvm.timing.Batches;

/**
 * What timed loads show of the cache of the first CPU, once they have been checked on products whose α is known.
 *
 * @param cacheBytes the size of that one cache
 */
public record LoadTiming(Latencies latencies, long cacheBytes) {
    private static final long USUAL_NEAR_CACHE_BYTES = 1 << 20;
    private static final long FEWEST_UNCACHED_BYTES = 256L << 20;
    private static final int TIMES_THE_CACHE = 6;
    private static final int VALUES_PER_LINE = LoadClock.LINE_BYTES / Double.BYTES;
    private static final int ATTEMPTS = 3;
    private static final int MOST_THREADS = 8;

    /** Throws {@link UnavailableException} with the cause if loads cannot be timed here. It takes about two seconds. */
    static LoadTiming measure(List<Integer> cpus) {
        if (cpus.isEmpty()) {
            throw new UnavailableException("timing loads needs threads that are pinned, which takes Linux");
        }
        List<Topology.Cache> levels = Topology.HERE.caches(cpus.getFirst());
        long near = levels.size() < 2
                ? USUAL_NEAR_CACHE_BYTES
                : levels.get(levels.size() - 2).bytes();
        long cached = Math.min(4 * near, TrustedCounters.heldByLastLevelAlone(levels));
        long uncached =
                Math.max(FEWEST_UNCACHED_BYTES, TIMES_THE_CACHE * Host.caches(1).bytes());
        LoadTiming found = onFirstOf(cpus, () -> {
            try (CacheSurvey survey = new CacheSurvey(cached, uncached)) {
                Latencies latencies = survey.latencies();
                return new LoadTiming(latencies, survey.cacheBytes(latencies));
            }
        });
        int few = (int) (cached / LoadClock.LINE_BYTES / 2);
        int many = (int) (Math.min(uncached, TIMES_THE_CACHE * found.cacheBytes) / LoadClock.LINE_BYTES);
        found.check(cpus, "x in the cache", few, 8, true, 0, 0.1);
        found.check(cpus, "x streamed once", many, 1, false, 0.7, 1.1);
        found.check(cpus, "x scattered beyond the cache", many, 1, true, 0.7, 1.1);
        return found;
    }

    /** A survey must stay with one cache, and its memory must be touched first from there, or it may lie on another socket. */
    static <T> T onFirstOf(List<Integer> cpus, Supplier<T> survey) {
        new Affinity(cpus.subList(0, 1)).apply();
        try {
            return survey.get();
        } finally {
            new Affinity(cpus).apply();
        }
    }

    /** Samples a matrix with one entry in each row, which reads each of some lines of x equally often. */
    private void check(
            List<Integer> cpus, String name, int lines, int uses, boolean scattered, double least, double most) {
        int rows = lines * uses;
        Heap.require(16L * rows, "checking the timed loads");
        int[] columns = IntStream.range(0, rows)
                .map(row -> row % lines * VALUES_PER_LINE)
                .toArray();
        SplittableRandom random = new SplittableRandom(0);
        for (int row = rows - 1; scattered && row > 0; row--) {
            int other = random.nextInt(row + 1);
            int column = columns[row];
            columns[row] = columns[other];
            columns[other] = column;
        }
        CrsMatrix matrix = new CrsMatrix(
                rows, lines * VALUES_PER_LINE, IntStream.rangeClosed(0, rows).toArray(), columns, new double[rows]);
        int threads =
                Math.min(MOST_THREADS, Caches.reported(Topology.HERE, cpus).threadsOf(0, cpus.size()).length);
        KernelOptions options = KernelOptions.defaults()
                .withThreads(threads)
                .with(KernelOptions.CHOICES, Choices.NONE.with(Choices.SLICE, 1 << 16));
        SampledAlpha.Scale scale = new SampledAlpha.Scale(
                (double) rows * LoadClock.LINE_BYTES, (double) cacheBytes / threads / LoadClock.LINE_BYTES, false);
        try (CpuBackend cpu = new CpuBackend(cpus);
                Kernel kernel = cpu.prepare(matrix, options)) {
            double share = Double.NaN;
            for (int attempt = 0; attempt < ATTEMPTS && !(share >= least && share <= most); attempt++) {
                double seconds = Batches.afterTwoProducts(kernel::run).roughSeconds();
                share = SampledAlpha.of(SampledAlpha.sample(kernel, () -> {}, seconds, latencies, scale))
                        .value();
            }
            if (!(share >= least && share <= most)) {
                throw new UnavailableException(Text.format(
                        "timed loads failed their check: with %s, %.0f%% seemed to come from memory",
                        name, 100 * share));
            }
        }
    }
}
