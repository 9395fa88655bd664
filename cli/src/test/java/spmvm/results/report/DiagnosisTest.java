package spmvm.results.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spmvm.machine.io.Json;
import spmvm.results.records.MatrixProfile;
import spmvm.results.records.Result;
import spmvm.results.store.DocumentReader;

class DiagnosisTest {
    private static final Path STORED = Path.of("src/test/resources/results-v1.json");

    @TempDir
    Path folder;

    /** SELL-32-256 from memory at its bound, but for the fields of a JSON object in single quotes. */
    private Result record(String fields) throws IOException {
        JsonNode document = Json.read(Files.readAllBytes(STORED), JsonNode.class);
        ObjectNode record = document.withObject("/results/0")
                .put("format", "sell")
                .put("C", 32)
                .put("sigma", 256)
                .put("beta", 0.99)
                .put("storedBytes", 1);
        record.withObject("roofline")
                .put("inCache", false)
                .put("fraction", 0.9)
                .put("gflops", 1)
                .put("gflopsAtAlpha", 1);
        new ObjectMapper().readerForUpdating(record).readValue(fields.replace('\'', '"'));
        return DocumentReader.read(Files.writeString(folder.resolve("r.json"), document.toString()))
                .results()
                .getFirst();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
        {}                                       | {}                         | false | BANDWIDTH | --format sell-packed | tune
        {}                                       | {'format': 'sell-packed'}  | false | BANDWIDTH | --precision single   | sell-packed
        {'beta': 0.5}                            | {}                         | false | PADDING   | a larger --sigma     | tune
        {'beta': 0.5}                            | {'sigma': 512}             | false | PADDING   | a smaller --C        | larger --sigma
        {'roofline': {'gflopsAtAlpha': 0.5}}     | {}                         | false | X_ACCESS  | a smaller --sigma    | larger
        {'roofline': {'gflopsAtAlpha': 0.5}}     | {'sigma': 64}              | false | X_ACCESS  | --reorder rcm        | --sigma
        {'xShare': 0.4, 'format': 'crs', 'C': null, 'sigma': null} | {}       | false | X_ACCESS  | 40% less             | --sigma
        {'xShare': 0.05, 'roofline': {'gflopsAtAlpha': 0.5}} | {}             | false | BANDWIDTH | bandwidth            | Access to x
        {'roofline': {'fraction': 0.3}}          | {}                         | false | CORES     | spmvm tune           | --sigma
        {'roofline': {'fraction': 0.58, 'readFraction': 0.9}} | {}            | false | BANDWIDTH | 90% of the read      | latency
        {'roofline': {'inCache': true}}          | {}                         | true  | CORES     | fits the cache       | Try
        {'imbalance': 1.5}                       | {}                         | false | IMBALANCE | fewer ranks          | --sigma
        """)
    void adviceFollowsFromTheDataAndCanBeTaken(
            String best, String slower, boolean tuned, Diagnosis.Limit limit, String said, String unsaid)
            throws IOException {
        Diagnosis diagnosis =
                Diagnosis.of(new Advice(record(best), List.of(record(best), record(slower)), tuned), null);
        assertThat(diagnosis.limit()).isEqualTo(limit);
        assertThat(diagnosis.text()).contains(said);
        assertThat(diagnosis.advice()).doesNotContain(unsaid);
    }

    @Test
    void oneLongRowIsAnImbalance() throws IOException {
        MatrixProfile profile = new MatrixProfile("m", null, 0, 1, 400, List.of(), List.of());
        assertThat(Diagnosis.of(new Advice(record("{}"), List.of(), false), profile)
                        .limit())
                .isEqualTo(Diagnosis.Limit.IMBALANCE);
    }

    @Test
    void theTunerIsNotToldAShapeThatItWouldRefuse() throws IOException {
        assertThat(Diagnosis.of(new Advice(record("{'roofline': {'inCache': true}}"), List.of(), false), null)
                        .command())
                .startsWith("spmvm tune")
                .doesNotContain("--C", "--sigma");
    }
}
