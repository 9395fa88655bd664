package spmvm.bench.measure;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import spmvm.machine.host.JitWatch;
import spmvm.machine.host.TrustedCounters;
import spmvm.timing.Estimate;

/** Times kernels in turn, batch by batch. Samples with the same index are then close in time, and can be compared in pairs. */
public final class Interleaving {
    private static final int AIMED_SAMPLES = 25;
    private static final double LONGEST_SAMPLE_SECONDS = 0.05;
    private static final Duration LONGEST_WAIT_FOR_JIT = Duration.ofSeconds(3);

    /** With all that lies between the batches, a kernel may take this many times its least time, and two seconds more. */
    private static final int MOST_OVERHEAD = 8;

    private static final double SPARE_SECONDS = 2;

    /** The share of a batch that runs untimed before it. Rivals take more of the caches away than the checks do. */
    private static final double WARMING_ALONE = 1.0 / 16;

    private static final double WARMING_AMONG_RIVALS = 1.0 / 4;

    private final double minSeconds;
    private final double sampleSeconds;
    private final Predicate<Boolean> agreed;
    private final List<Series> all = new ArrayList<>();
    private boolean warmsCaches = true;

    /**
     * The rounds go on until the first kernel has run for {@code minSeconds}.
     *
     * @param agreed is told after each round whether the time is up by this process's clock, and decides
     */
    public Interleaving(double minSeconds, Predicate<Boolean> agreed) {
        this.minSeconds = minSeconds;
        this.agreed = agreed;
        sampleSeconds = Math.min(minSeconds / AIMED_SAMPLES, LONGEST_SAMPLE_SECONDS);
    }

    /** Adds a kernel whose products are checked against its answers. */
    public Interleaving checking(ReadyKernel ready, double entriesPerRow, @Nullable TrustedCounters counters) {
        all.add(new Series(
                ready, new TimedWork(ready.kernel(), ready.answers(), entriesPerRow), counters, sampleSeconds));
        return this;
    }

    /** Adds a kernel whose y means nothing, or is not reported. */
    public Interleaving with(ReadyKernel ready) {
        all.add(new Series(ready, null, null, sampleSeconds));
        return this;
    }

    /** For kernels that read so much more than the caches hold that a product leaves the next nothing of use. */
    public Interleaving withoutWarming() {
        warmsCaches = false;
        return this;
    }

    /** Returns the samples of each kernel, in the order in which they were added. */
    public List<Samples> run() {
        return run(Runnable::run, () -> {});
    }

    /** The same, with something that watches each batch run, and something to do after each round. */
    public List<Samples> run(Consumer<Runnable> watching, Runnable afterRound) {
        JitWatch jit = new JitWatch(Path.of("/proc/self/task"), LONGEST_WAIT_FOR_JIT);
        double allowed = MOST_OVERHEAD * minSeconds * all.size() + SPARE_SECONDS;
        double warmingShare = all.size() > 1 ? WARMING_AMONG_RIVALS : WARMING_ALONE;
        double elapsed = 0;
        boolean isOver = false;
        for (int round = 0; round <= Estimate.FEWEST_SAMPLES || !isOver; round++) {
            long start = System.nanoTime();
            for (int turn = 0; turn < all.size(); turn++) {
                jit.awaitRest();
                // The order rotates, so that none always follows the same other.
                all.get((round + turn) % all.size()).sample(warmsCaches ? warmingShare : 0, watching);
            }
            afterRound.run();
            // No single round uses up the time, since the job may have been suspended in it.
            elapsed += Math.min(allowed / Estimate.FEWEST_SAMPLES, (System.nanoTime() - start) * 1e-9);
            isOver = agreed.test(elapsed > allowed) || all.getFirst().totalSeconds() >= minSeconds;
        }
        return all.stream().map(Series::finish).toList();
    }
}
