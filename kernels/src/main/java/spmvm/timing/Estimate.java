package spmvm.timing;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A median with its 95% confidence interval, from order statistics, which assume nothing of the distribution. */
public record Estimate(double median, double low, double high) {
    /** With fewer samples, even their whole range is no 95% interval. */
    public static final int FEWEST_SAMPLES = 6;

    public static Estimate of(List<Double> samples) {
        double[] sorted =
                samples.stream().mapToDouble(Double::doubleValue).sorted().toArray();
        int n = sorted.length;
        int outside = 0;
        double logTerm = -n * Math.log(2);
        for (double tail = Math.exp(logTerm); ; outside++) {
            logTerm += Math.log((n - outside) / (outside + 1.0));
            tail += Math.exp(logTerm);
            if (tail > 0.025) {
                break;
            }
        }
        return new Estimate((sorted[(n - 1) / 2] + sorted[n / 2]) / 2, sorted[outside], sorted[n - 1 - outside]);
    }

    /** The ratio of samples that were taken in pairs, in which the machine's drift cancels. */
    public static Estimate ofRatios(List<Double> numerators, List<Double> denominators) {
        return of(IntStream.range(0, numerators.size())
                .mapToObj(i -> numerators.get(i) / denominators.get(i))
                .toList());
    }

    /** The estimate of {@code numerator / this}. */
    public Estimate dividing(double numerator) {
        return new Estimate(numerator / median, numerator / high, numerator / low);
    }

    public double relativeHalfWidth() {
        return (high - low) / 2 / median;
    }

    public List<Double> interval() {
        return List.of(low, high);
    }

    /** NaN if there are no figures. */
    public static double geometricMean(DoubleStream figures) {
        return Math.exp(figures.map(Math::log).average().orElse(Double.NaN));
    }
}
