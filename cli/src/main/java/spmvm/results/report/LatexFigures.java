package spmvm.results.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.input.option.Options;
import spmvm.machine.io.Text;
import spmvm.machine.io.TextTable;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.Result;
import spmvm.support.Lists;

/** The pgfplots figures of a report, each with the same note on the method in its caption. */
record LatexFigures(Latex latex, String method) {
    private static final int MOST_SWEEPS = 6;
    private static final int MOST_CURVES = 8;
    private static final int MOST_BAR_GROUPS = 24;
    private static final int MOST_BARS_IN_A_GROUP = 5;
    private static final int WIDEST_TICK = 28;
    private static final double LOWEST_TOP_OF_ALPHA = 0.1;
    /** TeX runs out of memory on thousands of points, and finer steps than these cannot be seen. */
    private static final int MOST_STEPS = 100;
    /** Beyond this a profile's axis counts powers of two. */
    private static final double LONGEST_LINEAR_RATIO = 4;

    private static final List<String> COLOURS = List.of(
            "blue!70!black",
            "orange",
            "green!55!black",
            "red!80!black",
            "violet",
            "cyan!80!black",
            "brown",
            "darkgray");
    private static final List<String> MARKS = List.of("*", "square*", "triangle*", "diamond*");
    private static final List<String> DASHES = List.of("solid", "dashed", "dashdotted", "densely dotted");

    /** Its panels lie above each other, and share their x axis. */
    private static final String FIGURE = """
        \\begin{figure}[htbp]
        \\centering
        \\begin{tikzpicture}
        \\begin{groupplot}[group style={group size=1 by %d, vertical sep=4mm, x descriptions at=edge bottom}, width=15cm,
          height=7cm, grid=major, grid style={gray!25}, legend pos=outer north east, legend cell align=left, ymin=0,
          scaled ticks=false, yticklabel style={/pgf/number format/fixed}, %s]
        %s\\end{groupplot}
        \\end{tikzpicture}
        \\caption{%s}
        \\end{figure}
        """;

    private String figure(String axes, List<String> panels, String caption) {
        return Text.format(FIGURE, panels.size(), axes, String.join("", panels), caption + " " + latex.words(method));
    }

    private static String panel(String axes, Stream<String> plots) {
        return plots.collect(Collectors.joining("", "\\nextgroupplot[" + axes + "]\n", ""));
    }

    private static String point(double x, double y) {
        return Text.format("(%.4f,%.4f)", x, y);
    }

    private static String plot(String style, Stream<String> points) {
        return "\\addplot[" + style + "] coordinates {" + points.collect(Collectors.joining(" ")) + "};\n";
    }

    private String legend(String name) {
        return "\\addlegendentry{" + latex.words(name) + "}\n";
    }

    /** For each of the first matrices and kinds of work that have a sweep of σ, a figure. */
    Stream<String> sweeps(List<Result> all) {
        Function<Result, String> labels = MatrixInfo.labels(all);
        List<Result> sorted = all.stream()
                .filter(result -> result.isOk()
                        && result.settings().has(Options.SIGMA)
                        && !result.settings().isBaseline())
                .sorted(Comparator.comparingInt(result -> result.settings().getOrDefault(Options.SIGMA)))
                .toList();
        return Lists.groupedBy(
                        sorted,
                        result -> (labels.apply(result) + " "
                                        + result.settings().work().label())
                                .strip())
                .entrySet()
                .stream()
                .flatMap(matrix -> sweep(matrix.getKey(), matrix.getValue()).stream())
                .limit(MOST_SWEEPS);
    }

    private static String curveOf(Result result) {
        return Contender.labelOf(result.settings().without(Options.SIGMA), true);
    }

    private Optional<String> sweep(String matrix, List<Result> records) {
        List<List<Result>> curves =
                Lists.groupedBy(
                                records,
                                result -> curveOf(result) + result.settings().get(Options.DEVICE))
                        .values()
                        .stream()
                        .filter(curve -> curve.size() > 1)
                        .limit(MOST_CURVES)
                        .toList();
        if (curves.isEmpty()) {
            return Optional.empty();
        }
        IntFunction<String> named = i -> overSigma(curves, i, Result::measuredGflops)
                + legend(curveOf(curves.get(i).getFirst()));
        Function<Function<Result, @Nullable Double>, Stream<String>> of =
                figure -> IntStream.range(0, curves.size()).mapToObj(i -> overSigma(curves, i, figure));
        List<String> panels = new ArrayList<>();
        panels.add(panel(
                "ylabel={GF/s}",
                Stream.concat(IntStream.range(0, curves.size()).mapToObj(named), baselinesBeside(curves.getFirst()))));
        panels.add(panel(
                "ylabel={$\\beta$}, ymax=1.1, height=3.8cm",
                of.apply(result -> result.storage().beta())));
        List<String> sources = curves.stream()
                .flatMap(List::stream)
                .map(result -> result.alpha().source())
                .filter(Objects::nonNull)
                .map(Object::toString)
                .distinct()
                .toList();
        if (!sources.isEmpty()) {
            // An α of 0 throughout would leave the axis without a length.
            double highest = records.stream()
                    .map(result -> result.alpha().value())
                    .filter(Objects::nonNull)
                    .reduce(LOWEST_TOP_OF_ALPHA, Math::max);
            panels.add(panel(
                    Text.format("ylabel={$\\alpha$}, ymax=%.3f, height=3.8cm", 1.15 * highest),
                    of.apply(result -> result.alpha().value())));
        }
        String caption = "Speed over $\\sigma$ for " + Latex.text(matrix) + ", with $\\beta$"
                + (sources.isEmpty() ? "." : " and $\\alpha$ (" + String.join(" or ", sources) + ").");
        return Optional.of(
                figure("xmode=log, log basis x=2, enlarge x limits=0.03, xlabel={$\\sigma$}", panels, caption));
    }

    private static String overSigma(List<List<Result>> curves, int number, Function<Result, @Nullable Double> figure) {
        return plot(
                COLOURS.get(number) + ", thick, mark=" + MARKS.get(number % MARKS.size()),
                curves.get(number).stream()
                        .flatMap(result -> Stream.ofNullable(figure.apply(result))
                                .map(value -> point(result.settings().getOrDefault(Options.SIGMA), value))));
    }

    /** Each baseline as it ran in turn with a curve's records, so that the distance to it is their speed-up. */
    private Stream<String> baselinesBeside(List<Result> curve) {
        Map<String, List<String>> points = new LinkedHashMap<>();
        curve.forEach(result -> result.speedups()
                .forEach(speedup -> points.computeIfAbsent(speedup.over(), _ -> new ArrayList<>())
                        .add(point(
                                result.settings().getOrDefault(Options.SIGMA),
                                result.measuredGflops() / speedup.value()))));
        List<String> names = List.copyOf(points.keySet());
        return points.entrySet().stream()
                .map(baseline -> plot(
                                "gray, thick, " + DASHES.get((names.indexOf(baseline.getKey()) + 1) % DASHES.size()),
                                baseline.getValue().stream())
                        + legend(baseline.getKey() + " (baseline)"));
    }

    /** A group of bars for each matrix: speed-ups with their intervals, or else GF/s. Of many matrices it takes some at even steps. */
    Optional<String> bars(List<Standing> standings) {
        List<Standing> shown = standings.stream()
                .filter(standing -> !standing.settings().isBaseline() && standing.matrices() > 0)
                .limit(MOST_BARS_IN_A_GROUP)
                .toList();
        if (shown.isEmpty()) {
            return Optional.empty();
        }
        List<String> all = shown.stream()
                .flatMap(standing -> standing.byMatrix().stream())
                .map(Standing.Point::matrix)
                .distinct()
                .toList();
        int stride = Math.ceilDiv(all.size(), MOST_BAR_GROUPS);
        List<String> matrices = IntStream.range(0, all.size())
                .filter(i -> i % stride == 0)
                .mapToObj(all::get)
                .toList();
        boolean areSpeedups = !shown.getFirst().over().equals(Standing.BEST);
        Stream<String> plots = IntStream.range(0, shown.size())
                .mapToObj(i -> plot(
                                "fill=" + COLOURS.get(i)
                                        + "!75, draw=none, error bars/.cd, y dir=both, y explicit, error bar style={black}",
                                shown.get(i).byMatrix().stream()
                                        .filter(point -> matrices.contains(point.matrix()))
                                        .map(point -> bar(matrices.indexOf(point.matrix()), point)))
                        + legend(shown.get(i).configuration()));
        String ticks = matrices.stream()
                .map(name -> "{" + Latex.text(TextTable.shortened(name, WIDEST_TICK)) + "}")
                .collect(Collectors.joining(","));
        String axes = Text.format(
                "ybar=0pt, bar width=%.3f, area legend, xmin=-0.6, xmax=%.1f, xtick={0,...,%d}, xticklabels={%s}, xticklabel style={rotate=40, anchor=north east, font=\\small}, xmajorgrids=false, %s",
                0.8 / shown.size(),
                matrices.size() - 0.4,
                matrices.size() - 1,
                ticks,
                areSpeedups
                        ? "ylabel={speed-up}, extra y ticks=1, extra y tick labels={}, extra y tick style={grid style=black}"
                        : "ylabel={GF/s}");
        String what = areSpeedups
                ? "The " + shown.getFirst().measure()
                : ("The speed " + shown.getFirst().work()).strip();
        return Optional.of(figure(
                "",
                List.of(panel(axes, plots)),
                latex.words(what + " by matrix" + (stride > 1 ? ", for one in " + stride + " of them." : "."))));
    }

    private static String bar(int place, Standing.Point point) {
        List<Double> ends = point.ci95();
        return ends == null
                ? point(place, point.gflops())
                : point(place, point.value())
                        + Text.format(
                                " += (0,%.4f) -= (0,%.4f)",
                                ends.getLast() - point.value(), point.value() - ends.getFirst());
    }

    private static double[] slowdownsOf(Standing standing) {
        return standing.byMatrix().stream()
                .mapToDouble(point -> 1 / point.shareOfBest())
                .filter(Double::isFinite)
                .sorted()
                .toArray();
    }

    /** Dolan and Moré's profile. A matrix without a figure is never reached, so its curve ends below 100%. */
    String profile(List<Standing> standings) {
        List<Standing> shown = standings.stream().limit(MOST_CURVES).toList();
        double longest = 1.1
                * shown.stream()
                        .flatMapToDouble(standing -> Arrays.stream(slowdownsOf(standing)))
                        .max()
                        .orElse(1);
        Stream<String> curves = IntStream.range(0, shown.size())
                .mapToObj(i -> plot(
                                "const plot, thick, " + COLOURS.get(i) + ", " + DASHES.get(i % DASHES.size()),
                                steps(shown.get(i), longest))
                        + legend(shown.get(i).configuration()));
        String powers = IntStream.iterate(1, power -> power > 0 && power <= longest, power -> 2 * power)
                .mapToObj(Integer::toString)
                .collect(Collectors.joining(","));
        String axes = (longest > LONGEST_LINEAR_RATIO
                        ? "xmode=log, xtick={" + powers + "}, xticklabels={" + powers + "}, "
                        : "")
                + Text.format(
                        "xmin=1, xmax=%.4f, ymax=105, xlabel={$\\tau$, time over that of the fastest}, ylabel={matrices within $\\tau$ (\\%%)}",
                        longest);
        return figure(
                axes,
                List.of(panel("", curves)),
                latex.words(("Performance profile over " + shown.getFirst().total() + " matrices "
                                        + shown.getFirst().work())
                                .strip()
                        + "; higher is better."));
    }

    private static Stream<String> steps(Standing standing, double end) {
        double[] ratios = slowdownsOf(standing);
        int stride = Math.ceilDiv(standing.total(), MOST_STEPS);
        Stream<String> between = IntStream.range(standing.wins(), ratios.length)
                .filter(i -> (ratios.length - 1 - i) % stride == 0)
                .mapToObj(i -> point(ratios[i], 100.0 * (i + 1) / standing.total()));
        return Stream.of(
                        Stream.of(point(1, 100.0 * standing.wins() / standing.total())),
                        between,
                        Stream.of(point(end, 100.0 * ratios.length / standing.total())))
                .flatMap(Function.identity());
    }
}
