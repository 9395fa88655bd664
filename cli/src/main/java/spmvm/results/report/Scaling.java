package spmvm.results.report;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import spmvm.input.option.Options;
import spmvm.machine.io.Text;
import spmvm.machine.io.TextTable;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.NamedRun;
import spmvm.results.records.Result;
import spmvm.support.Lists;

/**
 * How one configuration's speed grows with its threads.
 *
 * @param saturatesAt the fewest threads that come near its best speed from memory; null if it runs in the cache, or still
 *     gains much from its last threads
 * @param sharedCores whether other work slowed any of its records, so that nothing is said of the saturation
 */
public record Scaling(
        String matrix,
        String configuration,
        List<Point> points,
        @Nullable Integer saturatesAt,
        boolean sharedCores) {
    static final String TITLE = "Over the threads, from the fewest to the most; the GB/s are modelled";

    /** More threads are of little use once this share of the best speed is reached. */
    private static final double SATURATED = 0.9;

    /**
     * One count of threads.
     *
     * @param speedup over the fewest threads of the sweep
     * @param efficiency that over the ratio of the threads
     * @param bandwidthGBs what the model says it streams; null in the cache
     */
    public record Point(
            int threads,
            double gflops,
            double speedup,
            double efficiency,
            @Nullable Double bandwidthGBs) {}

    /** One for each sweep of the threads within a file. */
    static List<Scaling> of(List<NamedRun> runs) {
        Function<Result, String> labels = MatrixInfo.labels(NamedRun.results(runs));
        List<Scaling> all = new ArrayList<>();
        for (NamedRun run : runs) {
            List<Result> timed = run.document().results().stream()
                    .filter(result -> result.isOk() && result.threads() != null && result.measuredGflops() > 0)
                    .toList();
            Lists.groupedBy(
                            timed,
                            result -> List.of(
                                    labels.apply(result),
                                    result.settings()
                                            .identity()
                                            .without(Options.THREADS)
                                            .label()))
                    .forEach((names, sweep) -> {
                        TreeMap<Integer, Result> byThreads = new TreeMap<>();
                        sweep.forEach(result -> byThreads.put(requireNonNull(result.threads()), result));
                        if (byThreads.size() > 1) {
                            all.add(of(
                                    names.getFirst(),
                                    names.getLast() + (runs.size() > 1 ? " in " + run.name() : ""),
                                    byThreads));
                        }
                    });
        }
        return all;
    }

    private static Scaling of(String matrix, String configuration, TreeMap<Integer, Result> byThreads) {
        List<Point> points = new ArrayList<>();
        byThreads.forEach((threads, result) -> {
            double speedup =
                    result.measuredGflops() / byThreads.firstEntry().getValue().measuredGflops();
            Double bytesPerFlop = Boolean.FALSE.equals(result.roofline().inCache())
                    ? result.roofline().bytesPerFlop()
                    : null;
            points.add(new Point(
                    threads,
                    result.measuredGflops(),
                    speedup,
                    speedup * byThreads.firstKey() / threads,
                    bytesPerFlop == null ? null : Double.valueOf(bytesPerFlop * result.measuredGflops())));
        });
        double best = points.stream().mapToDouble(Point::gflops).max().orElseThrow();
        Point enough = points.stream()
                .filter(point -> point.gflops() >= SATURATED * best)
                .findFirst()
                .orElseThrow();
        // A step of a few threads could not have gained more, even with bandwidth to spare.
        boolean saturates =
                enough.bandwidthGBs() != null && enough.threads() < SATURATED * SATURATED * byThreads.lastKey();
        boolean shared = byThreads.values().stream().anyMatch(Result::sharedItsCores);
        return new Scaling(
                matrix, configuration, points, saturates && !shared ? Integer.valueOf(enough.threads()) : null, shared);
    }

    @JsonProperty
    String saturation() {
        Point last = points.stream()
                .filter(point -> Objects.equals(point.threads(), saturatesAt))
                .findFirst()
                .orElse(points.getLast());
        if (last.bandwidthGBs() == null) {
            return "in cache";
        }
        if (sharedCores) {
            return "unknown, on shared cores";
        }
        return Text.format(
                saturatesAt == null ? "not yet at %d, %.0f GB/s" : "at %d, %.0f GB/s",
                last.threads(),
                last.bandwidthGBs());
    }

    static TextTable table(List<Scaling> all) {
        TextTable table =
                new TextTable("matrix", "configuration", "threads", "speed-up", "efficiency", "bandwidth saturates");
        for (Scaling scaling : all) {
            Point last = scaling.points.getLast();
            table.add(
                    scaling.matrix,
                    scaling.configuration,
                    scaling.points.getFirst().threads() + " to " + last.threads(),
                    Text.format("%.2fx", last.speedup()),
                    Text.format("%.0f%%", 100 * last.efficiency()),
                    scaling.saturation());
        }
        return table;
    }
}
