package spmvm.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.input.market.MarketWriter;
import spmvm.machine.io.Json;
import spmvm.testing.Matrices;
import spmvm.testing.Needs;
import spmvm.testing.Run;

/** Opens a report in Chromium, where {@code report-probe.js} uses it and writes down what it sees. */
@Tag("slow")
class ReportIT {
    private static final String HOSTILE = "<script>alert(1)<!--<img src=x onerror=alert(2)>$1&";

    @TempDir
    static Path folder;

    @BeforeAll
    static void makeReport() throws IOException {
        Path matrix = folder.resolve(HOSTILE + ".mtx");
        MarketWriter.writeMatrix(matrix, Matrices.mixed(1, 200, 200), "");
        Run.launcher(
                        "bench",
                        Run.QUICK,
                        "--matrix",
                        matrix,
                        "--format",
                        "crs,sell",
                        "--C",
                        "4,8",
                        "--sigma",
                        "1,64",
                        "--threads",
                        "1,2",
                        "--kernel",
                        "scalar",
                        "--alpha",
                        "simulated",
                        "--output",
                        folder.resolve("sweep.json"))
                .expect(0);
        Run.launcher(
                        "bench",
                        Run.QUICK,
                        "--matrix",
                        "gen:dense:n=9",
                        "</script><b>.mtx",
                        "--format",
                        "crs",
                        "--output",
                        folder.resolve("one.json"),
                        "--output",
                        folder.resolve("one.html"))
                .expect(3);
        Run.launcher(
                        "report",
                        folder.resolve("sweep.json"),
                        folder.resolve("one.json"),
                        "--output",
                        folder.resolve("both.html"))
                .expect(0);
    }

    private static JsonNode probe(String page, int width) throws IOException {
        String script = Files.readString(Path.of("src/test/resources/report-probe.js"));
        Path probed = Files.writeString(
                folder.resolve("probed.html"),
                Files.readString(folder.resolve(page)).replace("<body>", "<body><script>" + script + "</script>"));
        String dom = Run.process(
                        Map.of(),
                        Needs.command("chromium"),
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--host-resolver-rules=MAP * ~NOTFOUND",
                        System.getProperty("user.name").equals("root") ? List.of("--no-sandbox") : List.of(),
                        "--user-data-dir=" + Files.createTempDirectory(folder, "profile"),
                        "--window-size=" + width + ",900",
                        "--dump-dom",
                        probed.toUri())
                .expect(0)
                .out();
        return Json.read(
                URLDecoder.decode(dom.split("data-probe=\"")[1].split("\"")[0], UTF_8)
                        .getBytes(UTF_8),
                JsonNode.class);
    }

    private static List<String> texts(JsonNode list) {
        return list.valueStream().map(JsonNode::asText).toList();
    }

    @ParameterizedTest
    @ValueSource(ints = {1400, 500})
    void drawsSortsAndSavesWithNamesAsText(int width) throws IOException {
        JsonNode seen = probe("both.html", width);
        assertThat(seen.get("problems")).isEmpty();
        assertThat(texts(seen.get("headings"))).contains(HOSTILE);
        assertThat(texts(seen.get("figures")))
                .contains(
                        "GF/s and β over σ",
                        "Formats and back ends",
                        "GF/s over C and σ",
                        "Scaling",
                        "Pattern",
                        "Row lengths",
                        "GF/s over entries per row");
        assertThat(seen.get("sortedSpeeds")
                        .valueStream()
                        .map(JsonNode::asDouble)
                        .toList())
                .hasSize(11)
                .isSorted();
        assertThat(seen.get("savedSvgs").asInt()).isEqualTo(seen.get("figures").size());
    }

    @Test
    void showsEachValueOfAMacroAndRanksAsTheTerminalDoes() throws IOException {
        Path results = folder.resolve("macros.json");
        Run.launcher(
                        "bench",
                        Run.QUICK,
                        "gen:band:n=2000",
                        "--format",
                        "none",
                        "--plugin",
                        Run.ROOT.resolve("examples/sell.c"),
                        "--define",
                        "C=4,8",
                        "--baseline",
                        "crs",
                        "-o",
                        results)
                .expect(0);
        // The first has the greater speed-up, and the second the most GF/s. So the baseline's bar is 12 / 4 and not 20
        // / 2.
        JsonNode document = Json.read(Files.readAllBytes(results), JsonNode.class);
        setFigures(document.at("/results/1"), 12, 4);
        setFigures(document.at("/results/2"), 20, 2);
        Run.inProcess("report", Files.writeString(results, document.toString()), "-o", folder.resolve("macros.html"))
                .expect(0);
        JsonNode seen = probe("macros.html", 1400);
        assertThat(seen.get("problems")).isEmpty();
        assertThat(texts(seen.get("chartTexts")))
                .contains("sell.c C=4", "sell.c C=8", "3.00")
                .doesNotContain("10.00");
    }

    private static void setFigures(JsonNode record, double gflops, double speedup) {
        ((ObjectNode) record)
                .put("gflops", gflops)
                .putArray("gflopsCi95")
                .add(gflops)
                .add(gflops);
        for (JsonNode ratio : List.of(record.get("speedup"), record.at("/speedups/0"))) {
            ((ObjectNode) ratio)
                    .put("value", speedup)
                    .putArray("ci95")
                    .add(speedup)
                    .add(speedup);
        }
    }

    @Test
    void leavesOutFiguresThatTheDataDoNotHave() throws IOException {
        JsonNode seen = probe("one.html", 1400);
        assertThat(seen.get("problems")).isEmpty();
        assertThat(texts(seen.get("figures"))).containsExactly("Pattern", "Row lengths", "GF/s over entries per row");
    }

    @Test
    void aThousandMatricesOpenAsASummaryWithNoChartOfTheirOwn() throws IOException {
        ObjectNode document = (ObjectNode) Json.read(Files.readAllBytes(folder.resolve("sweep.json")), JsonNode.class);
        List<JsonNode> records = document.get("results").valueStream().limit(3).toList();
        ArrayNode many = document.putArray("results");
        for (int i = 0; i < 1000; i++) {
            for (JsonNode record : records) {
                ObjectNode copy = record.deepCopy();
                ((ObjectNode) copy.get("matrix"))
                        .put("name", HOSTILE + i)
                        .put("fingerprint", "f" + i)
                        .put("nnz", 100 + i * i);
                many.add(copy);
            }
        }
        Run.inProcess(
                        "report",
                        Files.writeString(folder.resolve("many.json"), document.toString()),
                        "-o",
                        folder.resolve("many.html"))
                .expect(0);
        JsonNode seen = probe("many.html", 1400);
        assertThat(seen.get("problems")).isEmpty();
        assertThat(texts(seen.get("figures")))
                .containsExactly(
                        "The share of the best speed on 1000 matrices",
                        "Performance profile",
                        "Share of the best by matrix");
        assertThat(seen.get("savedSvgs").asInt()).isEqualTo(3);
        assertThat(seen.get("folded").asInt()).isEqualTo(1002);
    }
}
