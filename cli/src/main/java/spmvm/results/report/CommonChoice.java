package spmvm.results.report;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import spmvm.format.Formats;
import spmvm.input.option.Option;
import spmvm.input.option.Options;
import spmvm.machine.io.Text;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.Result;
import spmvm.support.Lists;
import spmvm.timing.Estimate;

/**
 * One (C, σ) of plain SELL over several devices. It answers the paper's question: how much is lost if one choice serves them all.
 *
 * @param chunkHeight null where it is the row count of each of several matrices, and σ likewise
 * @param work the precision, vectors and the like, where these are not the default
 * @param geometricMean of its shares
 * @param missing where other choices ran, and it did not
 */
public record CommonChoice(
        @JsonProperty("C") @Nullable Integer chunkHeight,
        @Nullable Integer sigma,
        String label,
        String work,
        double geometricMean,
        double lowest,
        String lowestOn,
        List<String> missing,
        List<Share> shares) {
    private static final int ALL_ROWS = Integer.MAX_VALUE;

    /** Its speed on one device and matrix, and that over the speed of the device's own best choice. */
    public record Share(String device, String matrix, double gflops, double share) {}

    private record Shape(int height, int sigma) {
        static Shape askedIn(Result result) {
            ToIntFunction<Option<Integer>> asked =
                    count -> Option.ALL.equals(result.settings().askedFor(count))
                            ? ALL_ROWS
                            : result.settings().getOrDefault(count);
            return new Shape(asked.applyAsInt(Options.C), asked.applyAsInt(Options.SIGMA));
        }

        /** From the row count on, all values store a matrix alike, and a sweep measures only one of them. */
        Shape fittedTo(Result result) {
            int rows = requireNonNull(result.matrix().rows());
            return new Shape(Math.min(height, rows), Math.min(sigma, rows));
        }
    }

    /** The records of one matrix on one device. */
    private record Cell(String device, String matrix, List<Result> records, Map<Shape, Double> speeds, double best) {
        static Cell of(String device, String matrix, List<Result> records) {
            Map<Shape, Double> speeds = records.stream()
                    .collect(Collectors.toMap(
                            result -> Shape.askedIn(result).fittedTo(result), Result::measuredGflops, Math::max));
            return new Cell(device, matrix, records, speeds, Collections.max(speeds.values()));
        }

        Optional<Share> shareOf(Shape shape) {
            return Optional.ofNullable(speeds.get(shape.fittedTo(records.getFirst())))
                    .map(speed -> new Share(device, matrix, speed, speed / best));
        }

        String name() {
            return matrix + " on " + device;
        }
    }

    /** Every choice that ran on several devices, the best mean first. Only like work on the very same matrix is compared. */
    static List<CommonChoice> of(List<Result> all) {
        Function<Result, String> labels = MatrixInfo.labels(all);
        List<Result> plainSell = all.stream()
                .filter(result -> result.isOk()
                        && result.measuredGflops() > 0
                        && Formats.SELL.equals(result.settings().get(Options.FORMAT)))
                .filter(result ->
                        !result.settings().isBaseline() && !result.settings().has(Options.PLUGIN))
                .toList();
        List<CommonChoice> choices = new ArrayList<>();
        Lists.groupedBy(plainSell, CommonChoice::workOf).forEach((work, records) -> {
            List<Cell> cells = new ArrayList<>();
            for (List<Result> ofMatrix : Lists.groupedBy(
                            records, result -> String.valueOf(result.matrix().fingerprint()))
                    .values()) {
                Map<String, List<Result>> byDevice = Lists.groupedBy(ofMatrix, CommonChoice::deviceOf);
                if (byDevice.size() > 1) {
                    byDevice.forEach(
                            (device, own) -> cells.add(Cell.of(device, labels.apply(ofMatrix.getFirst()), own)));
                }
            }
            List<String> absent = absent(records, labels);
            cells.stream()
                    .flatMap(cell -> cell.records().stream())
                    .map(Shape::askedIn)
                    .distinct()
                    .forEach(shape -> of(shape, work, cells, absent).ifPresent(choices::add));
        });
        return choices.stream()
                .sorted(Comparator.comparingDouble(CommonChoice::geometricMean).reversed())
                .toList();
    }

    private static String workOf(Result result) {
        return result.settings()
                .only(option -> option.role() == Option.Role.WORK
                        || option.equals(Options.REORDER)
                        || option.equals(Options.RANKS))
                .label();
    }

    private static String deviceOf(Result result) {
        return result.settings().get(Options.DEVICE) + " (" + result.settings().get(Options.BACKEND) + ")";
    }

    /** The matrices that a device has not run at all. */
    private static List<String> absent(List<Result> records, Function<Result, String> labels) {
        List<String> devices =
                records.stream().map(CommonChoice::deviceOf).distinct().toList();
        return Lists.groupedBy(records, result -> String.valueOf(result.matrix().fingerprint())).values().stream()
                .flatMap(own -> devices.stream()
                        .filter(device ->
                                own.stream().map(CommonChoice::deviceOf).noneMatch(device::equals))
                        .map(device -> labels.apply(own.getFirst()) + " on " + device))
                .toList();
    }

    private static Optional<CommonChoice> of(Shape shape, String work, List<Cell> cells, List<String> absent) {
        List<Share> shares =
                cells.stream().flatMap(cell -> cell.shareOf(shape).stream()).toList();
        if (shares.stream().map(Share::device).distinct().count() < 2) {
            return Optional.empty();
        }
        Share worst = Collections.min(shares, Comparator.comparingDouble(Share::share));
        List<Shape> fitted = cells.stream()
                .map(cell -> shape.fittedTo(cell.records().getFirst()))
                .distinct()
                .toList();

        String label = ("C=" + shape.height() + " sigma=" + shape.sigma()).replace("=" + ALL_ROWS, "=all");
        double mean = Estimate.geometricMean(shares.stream().mapToDouble(Share::share));
        List<String> missing = Lists.concat(
                cells.stream()
                        .filter(cell -> cell.shareOf(shape).isEmpty())
                        .map(Cell::name)
                        .toList(),
                absent);
        return Optional.of(new CommonChoice(
                number(shape, fitted, Shape::height),
                number(shape, fitted, Shape::sigma),
                label,
                work,
                mean,
                worst.share(),
                worst.matrix() + " on " + worst.device(),
                missing,
                shares));
    }

    /** Its C or its σ. That of all rows has a number only if the matrices are of one size. */
    private static @Nullable Integer number(Shape asked, List<Shape> fitted, ToIntFunction<Shape> part) {
        if (part.applyAsInt(asked) != ALL_ROWS) {
            return part.applyAsInt(asked);
        }
        return fitted.stream().mapToInt(part).distinct().count() == 1
                ? Integer.valueOf(part.applyAsInt(fitted.getFirst()))
                : null;
    }

    /** The best of those that lack the fewest runs, since leaving out a hard case would raise a mean. */
    public static CommonChoice bestOf(List<CommonChoice> ofOneWork) {
        return ofOneWork.stream()
                .min(Comparator.comparingInt(choice -> choice.missing.size()))
                .orElseThrow();
    }

    /** What it means to take this one everywhere. */
    public String verdict() {
        return Text.format(
                "The best common choice is %s. It keeps %.0f%% of each device's own best sell in the geometric mean, and %.0f%% at worst, for %s.",
                label, 100 * geometricMean, 100 * lowest, lowestOn);
    }
}
