package spmvm.measure;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import spmvm.counters.TrafficMeter;
import spmvm.io.Text;
import spmvm.kernel.Kernel;

/**
 * The timed batches of one kernel.
 *
 * @param secondsPerProduct one mean for each batch, in the order taken
 * @param bytesPerProduct the counted memory traffic, or NaN
 */
public record Samples(List<Double> secondsPerProduct, int productsPerSample, double bytesPerProduct) {
    private static final String NOISY = "noisy";
    private static final int AIMED_SAMPLES = 25;
    private static final double SHORTEST_SAMPLE_SECONDS = 0.001;
    private static final double LONGEST_SAMPLE_SECONDS = 0.05;
    private static final double NOISY_HALF_WIDTH = 0.05;

    /**
     * Times kernels in turn, batch by batch, until the first has run for {@code minSeconds}. Samples with the same index
     * are then close in time, and can be compared in pairs.
     */
    public static List<Samples> interleave(List<WarmKernel> kernels, double minSeconds, @Nullable TrafficMeter meter) {
        double sampleSeconds = Math.clamp(minSeconds / AIMED_SAMPLES, SHORTEST_SAMPLE_SECONDS, LONGEST_SAMPLE_SECONDS);
        List<Series> all = kernels.stream()
                .map(kernel -> new Series(kernel.kernel(), kernel.batchFor(sampleSeconds)))
                .toList();
        for (int round = 0; round <= Estimate.FEWEST_SAMPLES || all.getFirst().totalSeconds < minSeconds; round++) {
            for (int turn = 0; turn < all.size(); turn++) {
                // The order rotates, so that none always follows the same other.
                all.get((round + turn) % all.size()).sample(all.size() > 1, meter);
            }
        }
        return all.stream()
                .map(series -> new Samples(
                        List.copyOf(series.seconds), series.batch, series.bytes / series.batch / series.seconds.size()))
                .toList();
    }

    public Estimate seconds() {
        return Estimate.of(secondsPerProduct);
    }

    public static boolean isNoiseWarning(String warning) {
        return warning.startsWith(NOISY);
    }

    public Optional<String> noiseWarning(double minSeconds) {
        double halfWidth = seconds().relativeHalfWidth();
        return halfWidth <= NOISY_HALF_WIDTH
                ? Optional.empty()
                : Optional.of(Text.format(
                        NOISY + ": the 95%% interval is +-%.1f%%; stop other work, or try --min-time %.0f",
                        100 * halfWidth,
                        Math.ceil(4 * minSeconds)));
    }

    private static final class Series {
        private final Kernel kernel;
        private final int batch;
        private final List<Double> seconds = new ArrayList<>();
        private double totalSeconds;
        private double bytes;

        Series(Kernel kernel, int batch) {
            this.kernel = kernel;
            this.batch = batch;
        }

        void sample(boolean afterAnother, @Nullable TrafficMeter meter) {
            if (afterAnother) {
                kernel.run(Math.ceilDiv(batch, 4)); // Wins back the caches, untimed.
            }
            if (meter == null) {
                runBatch();
                bytes = Double.NaN;
            } else {
                bytes += meter.bytesDuring(this::runBatch);
            }
        }

        private void runBatch() {
            double batchSeconds = Math.max(1e-9, kernel.run(batch));
            seconds.add(batchSeconds / batch);
            totalSeconds += batchSeconds;
        }
    }
}
