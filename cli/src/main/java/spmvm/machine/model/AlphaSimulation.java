package spmvm.machine.model;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.cpu.product.TaskQueues;
import spmvm.cpu.team.Caches;
import spmvm.cpu.team.Topology;
import spmvm.kernel.Operation;
import spmvm.kernel.Schedule;
import spmvm.kernel.WorkPlan;
import spmvm.matrix.SparseMatrix;

/** Finds α by replaying a product's memory accesses, with its threads interleaved, through one LRU cache for each group of threads that shares one. */
public final class AlphaSimulation {
    private static final long SAMPLED_ENTRIES = 2_000_000;
    private static final int FEWEST_SETS = 32;
    private static final int LONGEST_TURN = 2048;

    private final SparseMatrix matrix;
    private final Operation operation;
    private final WorkPlan plan;
    private final int threads;
    private final Caches caches;
    private final long cacheBytes;

    public AlphaSimulation(SparseMatrix matrix, Operation operation, int threads, Schedule schedule, Caches caches) {
        this.caches = caches;
        this.matrix = matrix;
        this.operation = operation;
        this.threads = threads;
        plan = new WorkPlan(matrix, threads, schedule);
        // A cache far larger than the data behaves no differently, and would only cost memory.
        cacheBytes = Math.min(
                caches.bytesEach(),
                (1 << 20)
                        + 4
                                * (2 * operation.storedBytes(matrix)
                                        + ((long) matrix.rows() + matrix.cols()) * operation.rowBytes()));
    }

    /** α from a sample of the cache's sets, small enough that its cost hardly grows with the matrix. */
    public double sampled() {
        int shift = 0;
        while (matrix.storedEntries() >> shift > SAMPLED_ENTRIES
                && cacheBytes >> (shift + 1) >= FEWEST_SETS * SampledCache.WAYS * SampledCache.LINE_BYTES) {
            shift++;
        }
        return simulate(shift);
    }

    /** α from one set in 2^{@code shift}. */
    double simulate(int shift) {
        List<SampledCache> all = Stream.generate(() -> new SampledCache(cacheBytes, shift, operation))
                .limit(caches.usedBy(threads))
                .toList();
        replayProduct(all); // The first product only brings the caches to their steady state.
        long before = all.stream().mapToLong(SampledCache::xLinesLoaded).sum();
        replayProduct(all);
        return (double) (all.stream().mapToLong(SampledCache::xLinesLoaded).sum() - before)
                * SampledCache.LINE_BYTES
                / operation.rowBytes()
                / matrix.nnz();
    }

    /** Threads take turns of equal work, short enough that a round of turns fills only a small part of the cache. */
    private void replayProduct(List<SampledCache> all) {
        int turn = Math.clamp(cacheBytes * all.size() / 256 / threads, 1, LONGEST_TURN);
        int unitsPerStep = WorkPlan.unitsFor(matrix, Math.ceilDiv(turn, 4));
        TaskQueues queues = new TaskQueues(
                plan::firstTask,
                IntStream.range(0, threads)
                        .mapToObj(thread -> new Topology.Place(0, 0, caches.of(thread, threads), thread, thread))
                        .toList());
        int[] first = IntStream.range(0, threads).map(queues::begin).toArray();
        int[] next = Arrays.stream(first).map(plan::start).toArray();
        int[] end = Arrays.stream(first).map(task -> plan.start(task + 1)).toArray();
        long[] credit = new long[threads];
        for (boolean busy = true; busy; ) {
            busy = false;
            for (int thread = 0; thread < threads; thread++) {
                for (int task; next[thread] == end[thread] && (task = queues.next(thread)) != TaskQueues.NONE; ) {
                    next[thread] = plan.start(task);
                    end[thread] = plan.start(task + 1);
                }
                int from = next[thread];
                if (from < end[thread]) {
                    busy = true;
                    credit[thread] += turn;
                    while (next[thread] < end[thread] && credit[thread] > 0) {
                        int to = Math.min(end[thread], next[thread] + unitsPerStep);
                        credit[thread] -= matrix.workBefore(to) - matrix.workBefore(next[thread]);
                        next[thread] = to;
                    }
                    matrix.replay(from, next[thread], all.get(caches.of(thread, threads)));
                }
            }
        }
    }
}
