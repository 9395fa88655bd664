package spmvm.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spmvm.io.AtomicFile;
import spmvm.report.HtmlReport;
import spmvm.result.DocumentReader;
import spmvm.result.Json;
import spmvm.testing.Run;

class CompareCommandTest {
    private static final Path STORED = Path.of("src/test/resources/results-v1.json");

    @TempDir
    Path folder;

    /** The stored file with its first record changed. */
    private Path changed(String name, Consumer<ObjectNode> change) throws IOException {
        JsonNode document = Json.read(Files.readAllBytes(STORED), JsonNode.class);
        change.accept((ObjectNode) document.at("/results/0"));
        return Files.writeString(folder.resolve(name), document.toString());
    }

    private Path withSpeed(String name, double gflops, double halfWidth) throws IOException {
        return changed(
                name,
                record -> record.put("gflops", gflops)
                        .putArray("gflopsCi95")
                        .add(gflops - halfWidth)
                        .add(gflops + halfWidth));
    }

    @Test
    void aFileOfSchemaOneOpensWhole() throws IOException {
        assertThat(Json.read(Json.pretty(DocumentReader.read(STORED)).getBytes(UTF_8), JsonNode.class))
                .isEqualTo(Json.read(Files.readAllBytes(STORED), JsonNode.class));
    }

    @ParameterizedTest
    @CsvSource({
        "9, 0.1, 5%, 1, slower",
        "9, 1.5, 5%, 0, within-noise",
        "9.7, 0.01, 5%, 0, same",
        "9, 0.1, 20%, 0, same",
        "12, 0.1, 5%, 0, faster"
    })
    void failsOnlyBeyondThresholdAndNoise(double gflops, double halfWidth, String threshold, int status, String verdict)
            throws IOException {
        JsonNode row = Run.inProcess(
                        "compare",
                        withSpeed("old.json", 10, 0.1),
                        withSpeed("new.json", gflops, halfWidth),
                        "--max-slowdown",
                        threshold)
                .expect(status)
                .json()
                .at("/comparisons/0");
        assertThat(row.get("verdict").asText()).isEqualTo(verdict);
        assertThat(row.get("ratio").asDouble()).isCloseTo(gflops / 10, within(1e-12));
    }

    @Test
    void aWrongResultFailsAndAMissingOneIsNamed() throws IOException {
        Path wrong = changed(
                "wrong.json",
                record -> record.put("verified", false)
                        .put("status", "failed")
                        .put("reason", "a|b")
                        .putNull("gflops"));
        assertThat(Run.inProcess("compare", STORED, wrong, "--markdown")
                        .expect(1)
                        .out())
                .contains("| --- |", "| NOT VERIFIED | a\\|b |");
        Run.inProcess("compare", STORED, changed("other.json", record -> record.put("sigma", 7)))
                .expect(0, "missing from the new file: gen:band:n=2000 sell C=32 sigma=1 ");
    }

    @Test
    void warnsOfAnotherMachineAndRefusesAnEmptyCheck() throws IOException {
        String text = Files.readString(STORED);
        Run.inProcess(
                        "compare",
                        STORED,
                        Files.writeString(folder.resolve("a.json"), text.replace("\"cores\": 2", "\"cores\": 64")))
                .expect(0, "machines differ in cores: 2 against 64");
        Run.inProcess(
                        "compare",
                        STORED,
                        Files.writeString(folder.resolve("b.json"), text.replace("gen:band", "gen:other")))
                .expect(3, "nothing was checked");
    }

    @Test
    void explainsFilesThatItCannotRead() throws IOException {
        String text = Files.readString(STORED);
        Map.of(
                        text.substring(0, 900),
                        "cut off",
                        "",
                        "cut off",
                        "[1]",
                        "not a result file",
                        "matrix,gflops",
                        "not a spmvm result file",
                        text.replace("\"schemaVersion\": 1", "\"schemaVersion\": 2"),
                        "newer",
                        text.replace("\"gflopsCi95\"", "\"other\""),
                        "damaged")
                .forEach((content, cause) -> {
                    Path file = folder.resolve("bad.json");
                    AtomicFile.writeOutput(file, target -> Files.writeString(target, content));
                    Run.inProcess("compare", STORED, file).expect(3, "bad.json", cause);
                });
    }

    @ParameterizedTest
    @CsvSource({
        "0.5, 0.9, 1.0, 8, padding",
        "0.99, 0.9, 0.5, 8, x-access",
        "0.99, 0.9, 1.0, 8, bandwidth",
        "0.99, 0.3, 1.0, 8, cores",
        "0.99, 0.9, 1.0, 400, imbalance"
    })
    void theReportNamesWhatLimitsAMatrix(
            double beta, double fraction, double boundAtAlpha, int longestRow, String limit) throws IOException {
        Path file = changed(
                "r.json",
                record -> record.put("gflops", 999)
                        .put("beta", beta)
                        .withObject("roofline")
                        .put("inCache", false)
                        .put("fraction", fraction)
                        .put("gflops", 1)
                        .put("gflopsAtAlpha", boundAtAlpha));
        Files.writeString(
                file, Files.readString(file).replaceFirst("\"longestRow\":\\d+", "\"longestRow\":" + longestRow));
        assertThat(HtmlReport.render(DocumentReader.read(file))).contains("\"limit\":\"" + limit + "\"");
    }
}
