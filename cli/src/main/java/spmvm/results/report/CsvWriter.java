package spmvm.results.report;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import spmvm.input.option.Options;
import spmvm.machine.io.Json;
import spmvm.machine.io.Text;
import spmvm.machine.io.TextTable;
import spmvm.results.records.Alpha;
import spmvm.results.records.Document;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.Result;
import spmvm.results.records.Roofline;
import spmvm.results.records.Storage;

/** One row for each record, with the JSON's names as columns. */
public final class CsvWriter {
    /** Programs may count on the places of these columns, so later ones follow them. */
    private static final List<String> RELEASED =
            List.of(("matrix.name matrix.rows matrix.cols matrix.nnz matrix.nnzPerRow matrix.zeta matrix.synthetic "
                            + "backend device format kernel precision C sigma threads schedule variant threadsPerRow workGroupSize permute reorder status reason verified "
                            + "gflops gflopsCi95.0 gflopsCi95.1 medianSeconds beta storedBytes conversionSeconds uploadSeconds compileSeconds analysisSeconds "
                            + "alpha.value alpha.source alpha.ideal alpha.counters alpha.simulated alpha.fromTime "
                            + "roofline.bandwidthGBs roofline.bytesPerFlop roofline.gflops roofline.fraction roofline.inCache speedup.over speedup.value speedup.ci95.0 speedup.ci95.1 "
                            + "ranks overlap bytesExchanged waitSeconds imbalance warnings "
                            + "matrix.source matrix.randomValues vectors transpose baseline codePath transposeSeconds localShare xShare alpha.events warningKinds origin.version "
                            + "threadBalance scratchBytes roofline.readFraction roofline.cacheBytes roofline.caches prefetch longestChain cold plugin pluginDigest")
                    .split(" "));

    private static final List<String> COLUMNS = Stream.of(
                    RELEASED.stream(),
                    Options.OF_RECORD.stream().map(option -> (option.isOnlyAChoice() ? "choices." : "") + option.key()),
                    fieldsOf(Storage.NONE, ""),
                    fieldsOf(Alpha.NONE, "alpha."),
                    fieldsOf(Roofline.NONE, "roofline."))
            .flatMap(Function.identity())
            .distinct()
            .toList();

    private CsvWriter() {}

    private static Stream<String> fieldsOf(Record part, String prefix) {
        return Json.tree(part).propertyStream().map(field -> prefix + field.getKey());
    }

    public static String render(Document document) {
        return render(document.results(), true);
    }

    public static String render(TextTable table) {
        return print(
                table.cells().stream()
                        .map(row -> row.stream()
                                .map(cell -> cell.equals("-") ? "" : asText(cell))
                                .toList())
                        .toList(),
                true);
    }

    /** The rows of further records, to append to a file. */
    public static String rows(List<Result> results) {
        return render(results, false);
    }

    private static String render(List<Result> results, boolean withHeading) {
        List<List<String>> rows = new ArrayList<>();
        if (withHeading) {
            rows.add(COLUMNS.stream()
                    .map(column -> column.replace(".0", ".low").replace(".1", ".high"))
                    .toList());
        }
        Function<Result, String> labels = MatrixInfo.labels(results);
        for (Result result : results) {
            JsonNode tree = Json.tree(result);
            tree.withObject("/matrix").put("name", labels.apply(result));
            rows.add(COLUMNS.stream()
                    .map(column -> cell(tree.at("/" + column.replace('.', '/'))))
                    .toList());
        }
        return print(rows, withHeading);
    }

    /** The byte-order mark is what makes a spreadsheet read UTF-8; pandas drops it. Plain ASCII needs none. */
    static String print(List<List<String>> rows, boolean beginsFile) {
        StringBuilder text = new StringBuilder();
        try (CSVPrinter csv = new CSVPrinter(text, CSVFormat.RFC4180)) {
            csv.printRecords(rows);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return (!beginsFile || US_ASCII.newEncoder().canEncode(text) ? "" : "\uFEFF") + text;
    }

    private static String cell(JsonNode node) {
        if (node.isNumber() || node.isBoolean()) {
            return node.asText();
        }
        String text = node.isObject()
                ? node.propertyStream()
                        .map(field -> field.getKey() + "=" + field.getValue().asText())
                        .collect(Collectors.joining(" "))
                : node.isArray()
                        ? node.valueStream().map(JsonNode::asText).collect(Collectors.joining("; "))
                        : node.asText("");
        return asText(text);
    }

    /** A spreadsheet would run text that begins like a formula. */
    static String asText(String text) {
        return (text.matches("(?s)\\s*[=+\\-@].*") ? "'" : "")
                + Text.printable(text).replace('\n', ' ');
    }
}
