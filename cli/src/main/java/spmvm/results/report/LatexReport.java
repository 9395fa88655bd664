package spmvm.results.report;

import java.text.Normalizer;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.input.option.Options;
import spmvm.machine.io.Text;
import spmvm.machine.io.TextTable;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.NamedRun;
import spmvm.results.records.Result;
import spmvm.support.Lists;

/** A LaTeX document of booktabs tables and pgfplots figures. It builds by itself, and each part can be copied into a paper. */
public final class LatexReport {
    private static final int MOST_SWEEPS = 6;
    private static final int MOST_CURVES = 8;
    /** TeX runs out of memory on thousands of points, and finer steps than these cannot be seen. */
    private static final int MOST_STEPS = 100;

    /** After this many curves, pgfplots begins to repeat its colours. */
    private static final int COLOURS = 4;

    /** A longer cell is set in a column that breaks its lines. */
    private static final int WIDEST_CELL = 30;

    private static final String OPENING = """
        \\documentclass{article}
        \\usepackage[a4paper, landscape, margin=15mm]{geometry}
        \\usepackage{array, booktabs, longtable, pgfplots}
        \\pgfplotsset{compat=1.16}
        \\setlength{\\LTcapwidth}{0.9\\textwidth}
        \\begin{document}
        """;

    private static final int MOST_ROWS_ON_A_PAGE = 16;

    private static final String TABLE = """
        \\begin{table}[htbp]
        \\centering\\small
        %s\\smallskip
        \\begin{tabular}{%s}
        %s%s\\bottomrule
        \\end{tabular}
        \\end{table}
        """;

    private static final String LONG_TABLE = """
        %% The columns of a long table line up after a second run of pdflatex.
        {\\small
        \\begin{longtable}{%2$s}
        %1$s \\\\
        %3$s\\endfirsthead
        %3$s\\endhead
        %4$s\\bottomrule
        \\end{longtable}}
        """;

    private static final String FIGURE = """
        \\begin{figure}[htbp]
        \\centering
        \\begin{tikzpicture}
        \\begin{axis}[width=13cm, height=7cm, grid=major, legend pos=outer north east, legend cell align=left,
          xmode=log, log basis x=2, ymin=0, %s]
        %s\\end{axis}
        \\end{tikzpicture}
        \\caption{%s}
        \\end{figure}
        """;

    private LatexReport() {}

    public static String render(List<NamedRun> runs, Summary summary) {
        String method = PaperTables.method(runs);
        Stream<String> tables = PaperTables.of(runs, summary).tables().stream().map(LatexReport::table);
        Stream<String> profiles = summary.tables().stream().map(standings -> profile(standings, method));
        return Stream.of(tables, sweeps(NamedRun.results(runs), method), profiles)
                .flatMap(Function.identity())
                .collect(Collectors.joining("\n", OPENING + "\n", "\n\\end{document}\n"));
    }

    private static String table(PaperTables.Captioned captioned) {
        List<List<String>> rows = captioned.table().cells();
        String columns = IntStream.range(0, rows.getFirst().size())
                .mapToObj(column -> alignment(
                        rows.stream().skip(1).map(row -> row.get(column)).toList()))
                .collect(Collectors.joining());
        List<String> lines = rows.stream()
                .map(row -> row.stream().map(LatexReport::text).collect(Collectors.joining(" & ", "", " \\\\\n")))
                .toList();
        String heading = "\\toprule\n" + lines.getFirst() + "\\midrule\n";
        String caption = "\\caption{" + text(captioned.caption()) + "}";
        String body = String.join("", lines.subList(1, lines.size()));
        return rows.size() <= MOST_ROWS_ON_A_PAGE
                ? Text.format(TABLE, caption, columns, heading, body)
                : Text.format(LONG_TABLE, caption, columns, heading, body);
    }

    private static String alignment(List<String> cells) {
        return cells.stream().allMatch(TextTable::isFigure)
                ? "r"
                : cells.stream().allMatch(cell -> cell.length() <= WIDEST_CELL)
                        ? "l"
                        : ">{\\raggedright\\arraybackslash}p{6cm}";
    }

    /** For each of the first matrices and kinds of work that have a sweep of σ, a figure. */
    private static Stream<String> sweeps(List<Result> all, String method) {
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
                .flatMap(matrix -> {
                    String curves = Lists.groupedBy(
                                    matrix.getValue(),
                                    result -> List.of(
                                            result.settings()
                                                    .without(Options.SIGMA)
                                                    .label(),
                                            String.valueOf(result.settings().get(Options.DEVICE))))
                            .entrySet()
                            .stream()
                            .filter(series -> series.getValue().size() > 1)
                            .limit(MOST_CURVES)
                            .map(series -> curve(
                                    "",
                                    series.getKey().getFirst(),
                                    series.getValue().stream()
                                            .map(result -> point(
                                                    result.settings().getOrDefault(Options.SIGMA),
                                                    result.measuredGflops()))))
                            .collect(Collectors.joining());
                    return curves.isEmpty()
                            ? Stream.<String>empty()
                            : Stream.of(Text.format(
                                    FIGURE,
                                    "xlabel={$\\sigma$}, ylabel={GF/s}",
                                    curves,
                                    "Speed over $\\sigma$ for " + text(matrix.getKey() + ". " + method)));
                })
                .limit(MOST_SWEEPS);
    }

    /** Dolan and Moré's profile. A matrix without a figure is never reached, so its curve ends below 100%. */
    private static String profile(List<Standing> standings, String method) {
        double longest = 1.1
                * standings.stream()
                        .limit(MOST_CURVES)
                        .flatMap(standing -> standing.byMatrix().stream())
                        .mapToDouble(point -> 1 / point.shareOfBest())
                        .filter(Double::isFinite)
                        .max()
                        .orElse(1);
        StringBuilder curves = new StringBuilder();
        standings.stream().limit(MOST_CURVES).forEach(standing -> {
            double[] ratios = standing.byMatrix().stream()
                    .mapToDouble(point -> 1 / point.shareOfBest())
                    .filter(Double::isFinite)
                    .sorted()
                    .toArray();
            int stride = Math.ceilDiv(standing.total(), MOST_STEPS);
            Stream<String> steps = IntStream.range(standing.wins(), ratios.length)
                    .filter(i -> (ratios.length - 1 - i) % stride == 0)
                    .mapToObj(i -> point(ratios[i], 100.0 * (i + 1) / standing.total()));
            curves.append(curve(
                    "const plot, thick, no marks" + (standings.indexOf(standing) < COLOURS ? "" : ", dashed"),
                    standing.configuration(),
                    Stream.of(
                                    Stream.of(point(1, 100.0 * standing.wins() / standing.total())),
                                    steps,
                                    Stream.of(point(longest, 100.0 * ratios.length / standing.total())))
                            .flatMap(Function.identity())));
        });
        String axes =
                "xmin=1, ymax=105, log ticks with fixed point, xlabel={$\\tau$, time over that of the fastest}, ylabel={matrices within $\\tau$ (\\%)}";
        return Text.format(
                FIGURE,
                axes,
                curves,
                text(("Performance profile over " + standings.getFirst().total() + " matrices "
                                        + standings.getFirst().work())
                                .strip()
                        + "; higher is better. " + method));
    }

    private static String point(double x, double y) {
        return Text.format("(%.4f,%.4f)", x, y);
    }

    private static String curve(String style, String name, Stream<String> points) {
        return "\\addplot+[" + style + "] coordinates {" + points.collect(Collectors.joining(" "))
                + "};\n\\addlegendentry{" + text(name) + "}\n";
    }

    /** Any text as itself. A character that pdflatex's default fonts lack is written as its number. */
    static String text(String plain) {
        return Text.printable(plain)
                .codePoints()
                .mapToObj(character -> switch (character) {
                    case '#', '$', '%', '&', '_', '{', '}' -> "\\" + Character.toString(character);
                    case '\\', '^', '~', '<', '>', '|', '"' -> "\\texttt{\\symbol{" + character + "}}";
                    case '[', ']', '*', '`' -> "{" + Character.toString(character) + "}";
                    case '\n' -> " ";
                    default ->
                        character < 0x7F
                                        || Normalizer.normalize(Character.toString(character), Normalizer.Form.NFD)
                                                .matches("[A-Za-z][\\u0300-\\u0303\\u0308]|[ßøØæÆçÇåÅ]")
                                ? Character.toString(character)
                                : Text.format("U+%04X", character);
                })
                .collect(Collectors.joining())
                .replace("--", "-{}-");
    }
}
