package spmvm.bench.measure;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import spmvm.machine.host.TrustedCounters;
import spmvm.timing.Batches;

/** The timed batches of one kernel. Their length follows its speed, which may not stay what the warm-up found. */
final class Series {
    private static final double SHORTEST_SECONDS = 0.001;
    /** The batches keep their length while that is right within this factor. */
    private static final int LEEWAY = 4;

    private final ReadyKernel ready;
    private final @Nullable TimedWork work;
    private final @Nullable TrustedCounters counters;
    private final IntToDoubleFunction products;
    private final double aimedSeconds;
    private final List<Double> seconds = new ArrayList<>();
    private Batches speed;
    private int batch;
    private long timedProducts;
    private double totalSeconds;
    private double bytes;

    Series(ReadyKernel ready, @Nullable TimedWork work, @Nullable TrustedCounters counters, double aimedSeconds) {
        this.ready = ready;
        this.work = work;
        this.counters = counters;
        this.aimedSeconds = Math.max(SHORTEST_SECONDS, aimedSeconds);
        products = work == null ? ready.kernel()::run : work::run;
        speed = ready.batches();
        batch = suitableBatch();
    }

    double totalSeconds() {
        return totalSeconds;
    }

    /** With cold caches a batch is a single product. Otherwise it is short enough to be checked, unless it could then not be timed. */
    private int suitableBatch() {
        int checkable = work == null ? Integer.MAX_VALUE : work.mostProducts() / 5 * 4;
        return ready.eviction().isPresent()
                ? 1
                : Math.min(speed.countFor(aimedSeconds), Math.max(checkable, speed.countFor(SHORTEST_SECONDS)));
    }

    private void adaptTo(double secondsPerProduct) {
        speed = new Batches(products, secondsPerProduct);
        int suitable = suitableBatch();
        if (suitable > LEEWAY * batch || LEEWAY * suitable < batch) {
            batch = suitable;
        }
    }

    /** Times a batch. Unless it is to run cold, this share of a batch first wins back the caches. */
    void sample(double warmingShare, Consumer<Runnable> watching) {
        int warming = ready.eviction().isPresent() ? 0 : (int) Math.ceil(warmingShare * batch);
        if (work != null) {
            work.beginBatch(warming + batch);
        }
        watching.accept(() -> runAfter(warming));
    }

    private void runAfter(int warming) {
        if (ready.eviction().isPresent()) {
            ready.evict();
            // Evicting counts towards the time, or a small matrix would take hours.
            totalSeconds += ready.eviction().get().seconds();
        } else if (warming > 0) {
            double warmingSeconds = products.applyAsDouble(warming);
            if (warmingSeconds > LEEWAY * aimedSeconds) {
                adaptTo(warmingSeconds / warming);
            }
        }
        if (counters == null) {
            runBatch();
        } else {
            bytes += counters.meter().bytesDuring(this::runBatch);
        }
    }

    private void runBatch() {
        double each = Math.max(1e-9, products.applyAsDouble(batch)) / batch;
        // One slow batch may be a pause of the whole job, so it neither uses up the time nor shortens the next.
        double previous = seconds.isEmpty() ? speed.roughSeconds() : seconds.getLast();
        totalSeconds += batch * Math.min(each, LEEWAY * previous);
        timedProducts += batch;
        seconds.add(each);
        adaptTo(Math.min(each, previous));
    }

    Samples finish() {
        double each = bytes / timedProducts;
        Samples.Traffic traffic =
                counters == null || Double.isNaN(each) ? null : new Samples.Traffic(counters.events(), each);
        Optional<String> mismatch = work == null ? Optional.empty() : work.finish(speed.countFor(aimedSeconds));
        return new Samples(List.copyOf(seconds), batch, traffic, mismatch, work != null && work.reusesResults());
    }
}
