package spmvm.results.compare;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.results.records.Fork;
import spmvm.results.records.Result;
import spmvm.results.records.Speedup;

/**
 * How a configuration's speed changed between two files, and whether that is more than chance.
 *
 * @param ratio the new speed over the old
 * @param against the baseline or the fixed loop that both speeds are relative to, which cancels the machine's drift;
 *     null for plain GF/s
 * @param isPrecise whether the files show enough to judge small changes: a common baseline, and several processes each
 */
record Change(double ratio, @Nullable String against, boolean isBeyondNoise, boolean isPrecise) {
    /** Where the files do not show it, runs of the same code are taken to differ by up to this factor. */
    static final double ASSUMED_SPREAD = 1.4;

    private static final int FEWEST_FORKS = 3;

    /** The standard error of a median over that of a mean. */
    private static final double MEDIAN_ERROR = 1.25;

    /** One file's side: its speed, the interval within its process, and each process's speed. */
    private record Side(double speed, List<Double> interval, double[] forks) {
        static Side of(Result result, @Nullable String baseline) {
            if (baseline == null) {
                double[] forks =
                        result.forks().stream().mapToDouble(Fork::gflops).toArray();
                return new Side(
                        result.measuredGflops(), requireNonNull(result.timing().gflopsCi95()), forks);
            }
            Speedup own = over(result.speedups(), baseline).orElseThrow();
            double speed = own.baselineGflops() == null ? own.value() : result.measuredGflops() / own.baselineGflops();
            Stream<Speedup> forks = result.forks().stream().flatMap(fork -> over(fork.speedups(), baseline).stream());
            return new Side(speed, own.ci95(), forks.mapToDouble(Speedup::value).toArray());
        }

        double squaredError() {
            double mean = Arrays.stream(forks).map(Math::log).average().orElseThrow();
            return Arrays.stream(forks)
                            .map(speed -> Math.pow(Math.log(speed) - mean, 2))
                            .sum()
                    / (forks.length - 1)
                    / forks.length;
        }
    }

    private static Optional<Speedup> over(List<Speedup> speedups, String baseline) {
        return speedups.stream()
                .filter(speedup -> speedup.over().equals(baseline))
                .findFirst();
    }

    /** A baseline and the reference loop cancel the drift of one machine. Between two they would cancel the very difference. */
    static Change of(Result before, Result after, boolean isOneMachine) {
        String baseline = before.speedups().stream()
                .map(Speedup::over)
                .filter(name -> isOneMachine && over(after.speedups(), name).isPresent())
                .findFirst()
                .orElse(null);
        if (isOneMachine
                && baseline == null
                && Math.min(before.forks().size(), after.forks().size()) < FEWEST_FORKS) {
            Double earlier = before.timing().referenceGflops();
            Double later = after.timing().referenceGflops();
            if (earlier != null && later != null) {
                return relativeToMachine(before, after, later / earlier);
            }
        }
        Side was = Side.of(before, baseline);
        Side is = Side.of(after, baseline);
        double distance = Math.abs(Math.log(is.speed / was.speed));
        boolean forked = Math.min(was.forks.length, is.forks.length) >= FEWEST_FORKS;
        boolean apart = forked
                ? distance
                        > student(was.forks.length + is.forks.length - 2)
                                * MEDIAN_ERROR
                                * Math.sqrt(was.squaredError() + is.squaredError())
                : is.interval.getLast() < was.interval.getFirst() || is.interval.getFirst() > was.interval.getLast();
        boolean precise = forked && baseline != null;
        return new Change(
                is.speed / was.speed, baseline, apart && (precise || distance > Math.log(ASSUMED_SPREAD)), precise);
    }

    /**
     * A product in cache follows the speed of the cores. One from memory follows it only in part, so a change counts only
     * as far as it shows both with and without the machine's.
     */
    private static Change relativeToMachine(Result before, Result after, double machine) {
        double plain = after.measuredGflops() / before.measuredGflops();
        double relative = plain / machine;
        boolean inCache = Stream.of(before, after)
                .allMatch(result -> Boolean.TRUE.equals(result.roofline().inCache()));
        double ratio = inCache ? relative : Math.clamp(1.0, Math.min(plain, relative), Math.max(plain, relative));
        return new Change(ratio, "reference loop", Math.abs(Math.log(ratio)) > Math.log(ASSUMED_SPREAD), false);
    }

    /** Student's t for a one-sided 1%, within 3% from four degrees of freedom on. */
    private static double student(int freedom) {
        return 2.326 + 3.73 / freedom + 7.7 / freedom / freedom;
    }
}
