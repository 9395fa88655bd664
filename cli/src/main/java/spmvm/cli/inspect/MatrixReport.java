package spmvm.cli.inspect;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import spmvm.bench.run.MatrixFacts;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixSource;
import spmvm.input.MatrixSums;
import spmvm.input.option.IntegerList;
import spmvm.machine.io.Json;
import spmvm.machine.io.Text;
import spmvm.machine.io.TextTable;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permutation;
import spmvm.matrix.RowStatistics;
import spmvm.matrix.SellLayout;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.MatrixProfile;

/**
 * A matrix's statistics, and its β for each C and σ.
 *
 * @param bandwidth the greatest distance of an entry from the main diagonal
 */
public record MatrixReport(
        MatrixInfo matrix,
        List<Occupancy> occupancy,
        @Nullable Double density,
        int bandwidth,
        int shortestRow,
        int longestRow,
        List<MatrixProfile.Bin> rowLengths,
        List<String> pattern,
        List<String> warnings,
        List<String> suggestions) {
    private static final int PICTURE_HEIGHT = 20;
    private static final int PICTURE_WIDTH = 40;
    private static final int BAR_WIDTH = 30;
    private static final String SHADES = " .:-=+*#%@";

    public record Occupancy(@JsonProperty("C") int chunkHeight, int sigma, double beta) {}

    public static MatrixReport of(MatrixSource source, IntegerList chunkHeights, IntegerList sigmas) {
        LoadedRows loaded = source.load();
        CrsMatrix matrix = loaded.matrix();
        RowStatistics statistics = RowStatistics.of(matrix);
        MatrixInfo info = MatrixFacts.info(source, MatrixSums.of(matrix, 0), matrix.cols(), null);
        List<Integer> heights = chunkHeights.values(matrix.rows());
        List<Occupancy> occupancy = new ArrayList<>();
        for (int sigma : sigmas.values(matrix.rows())) {
            Permutation order = Permutation.byRowLength(matrix, sigma);
            heights.forEach(height ->
                    occupancy.add(new Occupancy(height, sigma, new SellLayout(matrix, height, order).beta())));
        }
        occupancy.sort(Comparator.comparing(entry -> heights.indexOf(entry.chunkHeight())));
        return new MatrixReport(
                info,
                occupancy,
                Json.known((double) matrix.nnz() / matrix.rows() / matrix.cols()),
                statistics.bandwidth(),
                statistics.shortest(),
                statistics.longest(),
                MatrixFacts.histogram(matrix),
                MatrixFacts.pattern(matrix, PICTURE_HEIGHT, PICTURE_WIDTH),
                loaded.warnings(),
                Suggestions.of(source, matrix));
    }

    public String render(int width) {
        TextTable summary = new TextTable(
                "matrix", "rows", "cols", "nnz", "nnz/row", "density", "zeta", "bandwidth", "row lengths");

        summary.add(
                matrix.name() + (matrix.synthetic() ? " (synthetic)" : ""),
                Text.figure("%,d", matrix.rows()),
                Text.figure("%,d", matrix.cols()),
                Text.figure("%,d", matrix.nnz()),
                Text.figure("%.2f", matrix.nnzPerRow()),
                Text.figure("%.2e", density),
                Text.figure("%.3f", matrix.zeta()),
                Text.figure("%,d", bandwidth),
                shortestRow + " to " + longestRow);
        TextTable betas = new TextTable("C", "sigma", "beta");
        occupancy.forEach(entry -> betas.add(
                Integer.toString(entry.chunkHeight()),
                Integer.toString(entry.sigma()),
                Text.figure("%.3f", entry.beta())));
        TextTable histogram = new TextTable("row length", "rows", "share");
        int fullest =
                rowLengths.stream().mapToInt(MatrixProfile.Bin::rows).max().orElse(1);
        rowLengths.forEach(bin -> histogram.add(
                bin.from() + (bin.to() > bin.from() ? "-" + bin.to() : ""),
                Text.figure("%,d", bin.rows()),
                "#".repeat((int) Math.ceilDiv((long) BAR_WIDTH * bin.rows(), fullest))));
        String advice = Text.wrapped(String.join(" ", suggestions.subList(0, suggestions.size() - 1)), width)
                + "\nTry next:\n  " + suggestions.getLast();

        return String.join(
                "\n\n",
                summary.withCaption(1, width, List.of("density")),
                betas.toString(),
                histogram.toString(),
                picture(),
                advice);
    }

    private String picture() {
        String edge =
                "+" + "-".repeat(pattern.isEmpty() ? 0 : pattern.getFirst().length()) + "+";
        return pattern.stream()
                .map(row -> row.chars()
                        .mapToObj(digit -> String.valueOf(SHADES.charAt(digit - '0')))
                        .collect(Collectors.joining("", "|", "|\n")))
                .collect(Collectors.joining("", edge + "\n", edge));
    }
}
