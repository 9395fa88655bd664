package spmvm.results.report;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.machine.io.Text;
import spmvm.machine.io.TextTable;
import spmvm.results.records.NamedRun;

/** A LaTeX document of booktabs tables and pgfplots figures. It builds by itself, and each part can be copied into a paper. */
public final class LatexReport {

    /** A longer cell is set in a column that breaks its lines. */
    private static final int WIDEST_CELL = 30;

    private static final String OPENING = """
        \\documentclass{article}
        \\usepackage[a4paper, landscape, margin=15mm]{geometry}
        \\usepackage{array, booktabs, longtable, pgfplots}
        \\usepgfplotslibrary{groupplots}
            \\pgfplotsset{compat=1.16}
        \\setlength{\\tabcolsep}{3.5pt}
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

    private LatexReport() {}

    public static String render(List<NamedRun> runs, Summary summary) {
        Latex latex = Latex.of(NamedRun.results(runs));
        LatexFigures figures = new LatexFigures(latex, MethodNote.of(runs));
        Stream<String> tables =
                PaperTables.of(runs, summary).tables().stream().map(captioned -> table(captioned, latex));
        Stream<String> overMatrices = summary.tables().stream()
                .flatMap(standings ->
                        Stream.concat(figures.bars(standings).stream(), Stream.of(figures.profile(standings))));
        return document(Stream.of(tables, figures.sweeps(NamedRun.results(runs)), overMatrices)
                .flatMap(Function.identity()));
    }

    /** A document of one table. */
    public static String render(PaperTables.Captioned captioned) {
        return document(Stream.of(table(captioned, Latex.of(List.of()))));
    }

    private static String document(Stream<String> parts) {
        return parts.collect(Collectors.joining("\n", OPENING + "\n", "\n\\end{document}\n"));
    }

    private static String table(PaperTables.Captioned captioned, Latex latex) {
        List<List<String>> rows = captioned.table().cells();
        String columns = IntStream.range(0, rows.getFirst().size())
                .mapToObj(column -> alignment(
                        rows.stream().skip(1).map(row -> row.get(column)).toList()))
                .collect(Collectors.joining());
        List<String> headings = rows.getFirst();
        List<String> lines = rows.stream()
                .skip(1)
                .map(row -> line(IntStream.range(0, row.size())
                        .mapToObj(column -> headings.get(column).equals("matrix")
                                ? Latex.text(row.get(column))
                                : latex.words(row.get(column)))))
                .toList();
        String heading = "\\toprule\n" + line(headings.stream().map(latex::words)) + "\\midrule\n";
        String caption = "\\caption{" + latex.words(captioned.caption()) + "}";
        String body = String.join("", lines);
        return rows.size() <= MOST_ROWS_ON_A_PAGE
                ? Text.format(TABLE, caption, columns, heading, body)
                : Text.format(LONG_TABLE, caption, columns, heading, body);
    }

    private static String line(Stream<String> cells) {
        return cells.collect(Collectors.joining(" & ", "", " \\\\\n"));
    }

    private static String alignment(List<String> cells) {
        return cells.stream().allMatch(TextTable::isFigure)
                ? "r"
                : cells.stream().allMatch(cell -> cell.length() <= WIDEST_CELL)
                        ? "l"
                        : ">{\\raggedright\\arraybackslash}p{4.5cm}";
    }
}
