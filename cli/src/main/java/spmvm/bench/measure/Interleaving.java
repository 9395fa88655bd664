package spmvm.bench.measure;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import spmvm.machine.host.JitWatch;
import spmvm.machine.host.TrustedCounters;
import spmvm.timing.Estimate;

/** Times kernels in turn, batch by batch. Samples with the same index are then close in time, and can be compared in pairs. */
public final class Interleaving {
    private static final int AIMED_SAMPLES = 25;
    private static final double SHORTEST_SAMPLE_SECONDS = 0.001;
    private static final double LONGEST_SAMPLE_SECONDS = 0.05;
    private static final Duration LONGEST_WAIT_FOR_JIT = Duration.ofSeconds(3);

    /** Changing x costs as much as a few products, so it happens before rounds 1, 4, 16 and so on. */
    private static final int ROUNDS_GROW_BY = 4;

    private final double minSeconds;
    private final double sampleSeconds;
    private final List<Series> all = new ArrayList<>();

    /** The rounds go on until the first kernel has run for {@code minSeconds}. */
    public Interleaving(double minSeconds) {
        this.minSeconds = minSeconds;
        sampleSeconds = Math.clamp(minSeconds / AIMED_SAMPLES, SHORTEST_SAMPLE_SECONDS, LONGEST_SAMPLE_SECONDS);
    }

    /** Adds a kernel whose products are checked against its answers. */
    public Interleaving checking(ReadyKernel ready, @Nullable TrustedCounters counters) {
        all.add(new Series(ready, new TimedWork(ready.kernel(), ready.answers()), counters));
        return this;
    }

    /** Adds a kernel whose y means nothing, or is not reported. */
    public Interleaving with(ReadyKernel ready) {
        all.add(new Series(ready, null, null));
        return this;
    }

    /** Returns the samples of each kernel, in the order in which they were added. */
    public List<Samples> run() {
        return run(() -> {});
    }

    /** The same, with something else to do after each round. */
    public List<Samples> run(Runnable afterRound) {
        JitWatch jit = new JitWatch(Path.of("/proc/self/task"), LONGEST_WAIT_FOR_JIT);
        for (int round = 0, nextChange = 1;
                round <= Estimate.FEWEST_SAMPLES || all.getFirst().totalSeconds < minSeconds;
                round++) {
            for (int turn = 0; turn < all.size(); turn++) {
                jit.awaitRest();
                // The order rotates, so that none always follows the same other.
                all.get((round + turn) % all.size()).sample(round == nextChange);
            }
            nextChange *= round == nextChange ? ROUNDS_GROW_BY : 1;
            afterRound.run();
        }
        return all.stream().map(Series::finish).toList();
    }

    private final class Series {
        private final ReadyKernel ready;
        private final @Nullable TimedWork work;
        private final @Nullable TrustedCounters counters;
        private final IntToDoubleFunction products;
        private final int batch;
        private final List<Double> seconds = new ArrayList<>();
        private double totalSeconds;
        private double bytes;

        Series(ReadyKernel ready, @Nullable TimedWork work, @Nullable TrustedCounters counters) {
            this.ready = ready;
            this.work = work;
            this.counters = counters;
            products = work == null ? ready.kernel()::run : work::run;
            batch = ready.batchFor(sampleSeconds);
        }

        void sample(boolean changesX) {
            if (changesX && work != null) {
                work.changeX();
            }
            if (ready.eviction().isPresent()) {
                ready.eviction().get().run();
                // Evicting counts towards the time, or a small matrix would take hours.
                totalSeconds += ready.eviction().get().seconds();
            } else if (all.size() > 1 || changesX || batch > 1) {
                // These products win back the caches from whatever ran before.
                double _ = products.applyAsDouble(Math.ceilDiv(batch, all.size() > 1 ? 4 : 16));
            }
            if (counters == null) {
                runBatch();
            } else {
                bytes += counters.meter().bytesDuring(this::runBatch);
            }
        }

        private void runBatch() {
            double batchSeconds = Math.max(1e-9, products.applyAsDouble(batch));
            seconds.add(batchSeconds / batch);
            totalSeconds += batchSeconds;
        }

        Samples finish() {
            double each = bytes / batch / seconds.size();
            Samples.Traffic traffic =
                    counters == null || Double.isNaN(each) ? null : new Samples.Traffic(counters.events(), each);
            boolean reuses = work != null && work.reusesResults();
            return new Samples(
                    List.copyOf(seconds), batch, traffic, work == null ? Optional.empty() : work.finish(batch), reuses);
        }
    }
}
