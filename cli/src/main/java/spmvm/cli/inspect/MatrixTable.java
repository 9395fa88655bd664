package spmvm.cli.inspect;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import spmvm.input.option.IntegerList;
import spmvm.input.option.Option;
import spmvm.machine.io.Text;
import spmvm.machine.io.TextTable;
import spmvm.results.records.MatrixInfo;
import spmvm.results.report.CsvWriter;
import spmvm.results.report.LatexReport;
import spmvm.results.report.PaperTables;

/** The paper's table of matrices: N, nnz, the entries per row, ζ, and β for each C and σ. */
public record MatrixTable(List<MatrixReport> reports, IntegerList chunkHeights, IntegerList sigmas) {
    private static final String LEGEND =
            "N is the number of rows, and zeta the standard deviation of their lengths over the mean. beta is the share of the stored entries of SELL-C-sigma that are not padding. All are computed.";

    /** Each matrix has its own number for a C or σ of all rows, and they share a column. */
    private static String nameOf(int value, IntegerList asked, int rows) {
        return value == Math.max(1, rows) && asked.namesAll() ? Option.ALL : Integer.toString(value);
    }

    /** The heading of a β is a pattern for its C and σ. */
    private TextTable table(String heading) {
        Map<String, Function<MatrixReport, String>> columns = new LinkedHashMap<>();
        Function<MatrixInfo, String> labels = MatrixInfo.labelsAmong(
                reports.stream().map(MatrixReport::matrix).toList());
        columns.put("matrix", report -> labels.apply(report.matrix()));
        columns.put("N", report -> String.valueOf(report.matrix().rows()));
        columns.put(
                "columns",
                report -> Objects.equals(report.matrix().rows(), report.matrix().cols())
                        ? "-"
                        : String.valueOf(report.matrix().cols()));
        columns.put("nnz", report -> String.valueOf(report.matrix().nnz()));
        columns.put("nnz/row", report -> Text.figure("%.2f", report.matrix().nnzPerRow()));
        columns.put("zeta", report -> Text.figure("%.2f", report.matrix().zeta()));
        for (String shape : reports.stream()
                .flatMap(report -> betasOf(report, heading).keySet().stream())
                .distinct()
                .toList()) {
            columns.put(
                    shape,
                    report -> Text.figure("%.3f", betasOf(report, heading).get(shape)));
        }
        return TextTable.of(reports, columns);
    }

    private Map<String, Double> betasOf(MatrixReport report, String heading) {
        int rows = requireNonNull(report.matrix().rows());
        Map<String, Double> betas = new LinkedHashMap<>();
        report.occupancy()
                .forEach(entry -> betas.put(
                        Text.format(
                                heading,
                                nameOf(entry.chunkHeight(), chunkHeights, rows),
                                nameOf(entry.sigma(), sigmas, rows)),
                        entry.beta()));
        return betas;
    }

    public String render(int width) {
        return table("%s/%s").withCaption(0, width, List.of()) + "\nThe last columns give beta for each C/sigma.";
    }

    /** As a file of a kind: csv, md or tex. */
    public String as(String suffix) {
        PaperTables.Captioned captioned = new PaperTables.Captioned("matrix", LEGEND, table("beta C=%s sigma=%s"));
        return switch (suffix) {
            case "csv" -> CsvWriter.render(captioned.table());
            case "md" -> new PaperTables(List.of(captioned)).toMarkdown();
            default -> LatexReport.render(captioned);
        };
    }
}
