package spmvm.results.report;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.machine.io.Text;
import spmvm.machine.io.TextTable;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.NamedRun;
import spmvm.results.records.Result;
import spmvm.results.records.Speedup;
import spmvm.support.Lists;

/** The tables that go into a paper: the summary, and a row for each matrix. Each caption names the machine and the method. */
public record PaperTables(List<Captioned> tables) {
    /** The first configurations of a summary get a column each in the table of matrices. */
    private static final int MOST_COMPARED = 5;

    /** The kind is {@code summary}, {@code unified}, {@code machines}, {@code scaling} or {@code matrix}. */
    public record Captioned(String kind, String caption, TextTable table) {}

    public static PaperTables of(List<NamedRun> runs, Summary summary) {
        String method = " " + MethodNote.of(runs);
        List<Captioned> tables = new ArrayList<>();
        summary.tables()
                .forEach(standings -> tables.add(new Captioned(
                        "summary", SummaryTable.title(standings) + "." + method, SummaryTable.of(standings))));
        summary.unifiedByWork()
                .forEach(choices -> tables.add(new Captioned(
                        "unified",
                        SummaryTable.unifiedTitle(choices) + ". " + SummaryTable.verdict(choices) + method,
                        SummaryTable.ofChoices(choices))));
        summary.machines()
                .forEach(both -> tables.add(new Captioned(
                        "machines", both.title() + ". " + both.machines().describe() + method, both.table())));
        if (!summary.scaling().isEmpty()) {
            tables.add(new Captioned("scaling", Scaling.TITLE + "." + method, Scaling.table(summary.scaling())));
        }
        List<Result> all = NamedRun.results(runs);
        Function<Result, String> labels = MatrixInfo.labels(all);
        Lists.groupedBy(
                        all.stream()
                                .filter(result -> result.matrix().rows() != null)
                                .toList(),
                        result -> result.settings().work().label())
                .forEach((work, records) -> {
                    List<Standing> compared = summary.tables().stream()
                            .filter(standings -> standings.getFirst().work().equals(work))
                            .findFirst()
                            .orElse(List.of())
                            .stream()
                            .filter(standing -> !standing.settings().isBaseline())
                            .limit(MOST_COMPARED)
                            .toList();
                    String legend = IntStream.range(0, compared.size())
                            .mapToObj(
                                    i -> "(" + (i + 1) + ") " + compared.get(i).configuration())
                            .collect(Collectors.joining("; "));
                    String caption =
                            "The fastest configuration of each matrix" + (work.isEmpty() ? "" : " (" + work + ")") + "."
                                    + (compared.isEmpty()
                                            ? ""
                                            : " The numbered columns give the "
                                                    + compared.getFirst().measure() + " of " + legend + ".");
                    tables.add(new Captioned(
                            "matrix", caption + method, matrices(Lists.groupedBy(records, labels), compared)));
                });
        return new PaperTables(tables);
    }

    private static TextTable matrices(Map<String, List<Result>> byMatrix, List<Standing> compared) {
        Stream<String> headings = Stream.of(
                "matrix",
                "rows",
                "nnz",
                "configuration",
                "GF/s",
                "speed-up",
                "95% interval",
                "over",
                "beta",
                "alpha",
                "alpha from");
        TextTable table = new TextTable(Stream.concat(
                        headings, IntStream.rangeClosed(1, compared.size()).mapToObj(i -> "(" + i + ")"))
                .toArray(String[]::new));
        List<Map<String, Double>> figures = compared.stream()
                .map(standing -> standing.byMatrix().stream()
                        .collect(Collectors.toMap(Standing.Point::matrix, Standing.Point::value)))
                .toList();
        byMatrix.forEach((label, records) -> {
            MatrixInfo matrix = records.getFirst().matrix();
            List<Result> own = records.stream()
                    .filter(result -> result.isOk() && !result.settings().isBaseline())
                    .toList();
            List<String> fastest = own.isEmpty()
                    ? Lists.concat(List.of("none ran"), Collections.nCopies(7, "-"))
                    : cells(Scores.of(own).leaders().getFirst());
            table.add(Lists.concat(
                            List.of(label, String.valueOf(matrix.rows()), String.valueOf(matrix.nnz())),
                            fastest,
                            figures.stream()
                                    .map(each -> Text.figure("%.2f", each.get(label)))
                                    .toList())
                    .toArray(String[]::new));
        });
        return table;
    }

    private static List<String> cells(Result best) {
        Optional<Speedup> speedup = Optional.ofNullable(best.speedup());
        String configuration = Contender.labelOf(best.settings(), true) + (best.isNoisy() ? " (noisy)" : "");
        return List.of(
                configuration,
                Text.figure("%.2f", best.timing().gflops()),
                Text.figure("%.2f", speedup.map(Speedup::value).orElse(null)),
                ResultTable.interval(speedup.map(Speedup::ci95).orElse(null)),
                speedup.map(Speedup::over).orElse("-"),
                Text.figure("%.3f", best.storage().beta()),
                Text.figure("%.3f", best.alpha().value()),
                Objects.toString(best.alpha().source(), "-"));
    }

    public String toMarkdown() {
        return tables.stream()
                .map(each -> each.table().toMarkdown() + "\n\n"
                        + TextTable.escapeMarkdown(
                                Text.printable(each.caption()).replace('\n', ' ')) + "\n")
                .collect(Collectors.joining("\n"));
    }

    /** One table with the columns of all, so that any reader of CSV takes it. */
    public String toCsv() {
        List<String> headings = tables.stream()
                .flatMap(each -> each.table().cells().getFirst().stream())
                .distinct()
                .toList();
        List<List<String>> rows =
                new ArrayList<>(List.of(Lists.concat(List.of("table"), headings, List.of("caption"))));
        for (Captioned each : tables) {
            List<List<String>> cells = each.table().cells();
            for (List<String> row : cells.subList(1, cells.size())) {
                Stream<String> own = headings.stream()
                        .map(cells.getFirst()::indexOf)
                        .map(column -> column < 0 || row.get(column).equals("-") ? "" : row.get(column));
                rows.add(Lists.concat(List.of(each.kind()), own.toList(), List.of(each.caption())).stream()
                        .map(CsvWriter::asText)
                        .toList());
            }
        }
        return CsvWriter.print(rows, true);
    }
}
