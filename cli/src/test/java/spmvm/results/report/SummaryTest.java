package spmvm.results.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import spmvm.machine.io.Json;
import spmvm.testing.Run;

class SummaryTest {
    private static final List<String> MATRICES =
            List.of("gen:band:n=300", "gen:stencil5:n=20", "gen:dense:n=20", "gen:mesh:n=7");

    @TempDir
    static Path folder;

    @BeforeAll
    static void measure() {
        Run.inProcess(
                        "bench",
                        MATRICES,
                        "--format",
                        "sell,jds",
                        "--C",
                        4,
                        "--kernel",
                        "scalar",
                        "--threads",
                        1,
                        "--baseline",
                        "crs",
                        Run.QUICK,
                        "-o",
                        folder.resolve("run.json"))
                .expect(0, "Over 4 matrices, the speed-up over crs");
    }

    private static List<JsonNode> summaryAfter(Consumer<ObjectNode> change) throws IOException {
        JsonNode document = Json.read(Files.readAllBytes(folder.resolve("run.json")), JsonNode.class);
        document.get("results").forEach(record -> change.accept((ObjectNode) record));
        Path summary = folder.resolve("summary.json");
        Run.inProcess("report", Files.writeString(folder.resolve("changed.json"), document.toString()), "-o", summary)
                .expect(0);
        return Json.read(Files.readAllBytes(summary), JsonNode.class)
                .get("summary")
                .valueStream()
                .toList();
    }

    private static List<JsonNode> of(String format, List<JsonNode> all) {
        return all.stream()
                .filter(each -> each.get("format").asText().equals(format))
                .toList();
    }

    private static void assertFigures(JsonNode standing, double[] values, long wins) {
        assertThat(standing.get("geometricMean").asDouble())
                .isCloseTo(
                        Math.pow(DoubleStream.of(values).reduce(1, (a, b) -> a * b), 1.0 / values.length),
                        within(1e-9));
        assertThat(standing.get("lowest").asDouble())
                .isCloseTo(DoubleStream.of(values).min().orElseThrow(), within(1e-9));
        assertThat(standing.get("wins").asLong()).isEqualTo(wins);
    }

    private static double[] column(String format, String field) throws IOException {
        return of(format, Run.resultsIn(folder.resolve("run.json"))).stream()
                .mapToDouble(record -> record.at(field).asDouble())
                .toArray();
    }

    @Test
    void givesTheSpeedUpsOfTheRecords() throws IOException {
        double[] sell = column("sell", "/speedup/value");
        double[] jds = column("jds", "/speedup/value");
        assertFigures(
                of("sell", summaryAfter(_ -> {})).getFirst(),
                sell,
                IntStream.range(0, 4)
                        .filter(i -> sell[i] >= Math.max(1, jds[i]))
                        .count());
    }

    @Test
    void withoutABaselineGivesSharesOfTheBest() throws IOException {
        double[] sell = column("sell", "/gflops");
        double[] jds = column("jds", "/gflops");
        double[] crs = column("crs", "/gflops");
        double[] shares = IntStream.range(0, 4)
                .mapToDouble(i -> sell[i] / Math.max(sell[i], Math.max(jds[i], crs[i])))
                .toArray();
        List<JsonNode> summary =
                summaryAfter(record -> record.putNull("speedup").putArray("speedups"));
        assertFigures(
                of("sell", summary).getFirst(),
                shares,
                DoubleStream.of(shares).filter(share -> share == 1).count());
    }

    @Test
    void aMeanThatLeavesOutAMatrixNamesItAndRanksLast() throws IOException {
        List<JsonNode> summary = summaryAfter(record -> {
            if (record.get("format").asText().equals("jds")) {
                Stream.of("/speedup", "/speedups/0").forEach(path -> ((ObjectNode) record.at(path)).put("value", 100));
                if (record.at("/matrix/name").asText().contains("dense")) {
                    record.put("status", "failed").putNull("gflops").putNull("speedup");
                }
            }
        });
        assertThat(summary.getLast().get("format").asText()).isEqualTo("jds");
        assertThat(summary.getLast().get("failed")).extracting(JsonNode::asText).containsExactly("gen:dense:n=20");
        assertFigures(summary.getLast(), new double[] {100, 100, 100}, 3);
    }
}
