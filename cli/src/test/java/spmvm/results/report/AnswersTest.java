package spmvm.results.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.machine.io.Json;
import spmvm.results.records.NamedRun;
import spmvm.results.store.DocumentReader;
import spmvm.testing.Needs;
import spmvm.testing.Run;

/** What people read: the closing lines, the common choice, and the tables for a paper. */
class AnswersTest {
    @TempDir
    Path folder;

    /** A file of sell records, each given as device, matrix, precision, σ and GF/s. */
    private Path results(String... records) throws IOException {
        ObjectNode document = (ObjectNode)
                Json.read(Files.readAllBytes(Path.of("src/test/resources/results-v1.json")), JsonNode.class);
        ObjectNode model = document.withObject("/results/0");
        ArrayNode all = document.putArray("results");
        for (String record : records) {
            String[] parts = record.split("\\|");
            double gflops = Double.parseDouble(parts[4]);
            ObjectNode made = model.deepCopy()
                    .put("format", "sell")
                    .put("C", 32)
                    .put("backend", "cpu")
                    .put("device", parts[0])
                    .put("precision", parts[2])
                    .put("sigma", Integer.parseInt(parts[3]))
                    .put("gflops", gflops)
                    .putNull("speedup");
            made.putArray("gflopsCi95").add(gflops).add(gflops);
            made.putArray("speedups");
            made.withObject("/matrix")
                    .put("name", parts[1])
                    .put("fingerprint", parts[1])
                    .put("rows", 1000)
                    .put("cols", 1000);
            all.add(made);
        }
        return Files.writeString(folder.resolve("r.json"), document.toString());
    }

    @Test
    void aCommonChoiceGetsItsShareOfEachDevicesBest() throws IOException {
        Path file = results(
                "A|m|double|1|10",
                "A|m|double|64|8",
                "A|m|double|256|9.9",
                "B|m|double|1|25",
                "B|m|double|64|100",
                "B|m|single|1|900",
                "A|other|double|64|1");
        Run.inProcess("report", file, "-o", folder.resolve("s.json"))
                .expect(0, "The best common choice is C=32 sigma=64", "80% at worst");
        JsonNode unified = Json.read(Files.readAllBytes(folder.resolve("s.json")), JsonNode.class)
                .get("unified");
        assertThat(unified.findValuesAsText("sigma")).containsExactly("64", "1");
        assertThat(unified.at("/0/geometricMean").asDouble()).isCloseTo(Math.sqrt(0.8), within(1e-12));
        assertThat(unified.at("/1/lowest").asDouble()).isEqualTo(0.25);
        assertThat(unified.at("/0/missing/0").asText()).isEqualTo("other on B (cpu)");
    }

    private Path withHostileNames() throws IOException {
        return results(Stream.of("a_b", "50% & c", "=x\\input{y}$#~^é漢[1]")
                .flatMap(name -> Stream.of("A|" + name + "|double|1|1", "A|" + name + "|double|64|3"))
                .toArray(String[]::new));
    }

    @Test
    void namesStayTextInEachTable() throws IOException {
        Run.inProcess("report", withHostileNames(), "-o", folder.resolve("p.csv"), "-o", folder.resolve("p.md"))
                .expect(0);
        try (CSVParser csv = CSVParser.parse(
                Files.readString(folder.resolve("p.csv")).substring(1),
                CSVFormat.RFC4180.builder().setHeader().get())) {
            assertThat(csv.getRecords())
                    .filteredOn(row -> row.get("table").equals("matrix"))
                    .allMatch(row ->
                            row.get("GF/s").equals("3.00") && row.get("caption").contains("Measured by spmvm"))
                    .extracting(row -> row.get("matrix"))
                    .containsExactly("a_b", "50% & c", "'=x\\input{y}$#~^é漢[1]");
        }
        assertThat(Files.readString(folder.resolve("p.md"))).contains("| a\\_b |", "| 50% \\& c |", "geometric mean");
    }

    @Test
    @Tag("slow")
    void pdflatexBuildsTheTablesAndFigures() throws IOException {
        Run.inProcess("report", withHostileNames(), "-o", folder.resolve("p.tex"))
                .expect(0);
        assertThat(Files.readString(folder.resolve("p.tex")))
                .contains("a\\_b", "50\\% \\& c", "\\toprule", "Speed over $\\sigma$", "Performance profile");
        Run.process(folder, Map.of(), Needs.command("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "p.tex")
                .expect(0);
        assertThat(folder.resolve("p.pdf")).isNotEmptyFile();
        Run.inProcess(
                        "report",
                        results(IntStream.range(0, 60)
                                .mapToObj(i -> "A|m" + i + "|double|1|1")
                                .toArray(String[]::new)),
                        "-o",
                        folder.resolve("long.tex"))
                .expect(0);
        Run.process(folder, Map.of(), "pdflatex", "-halt-on-error", "-interaction=nonstopmode", "long.tex")
                .expect(0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"bench", "info"})
    void theClosingCommandRuns(String command) throws IOException {
        Path matrix = Files.writeString(folder.resolve("a.txt"), "0 1 2.5\n1 0 2.5\n1 1 4\n");
        List<String> lines = Run.inProcess(
                        command, matrix, "--read", "weight=3", command.equals("bench") ? Run.QUICK : List.of())
                .expect(0, "Try next:")
                .err()
                .lines()
                .toList();
        assertThat(lines.getLast()).startsWith("  spmvm ").contains("--read weight=3");
        List<String> words = List.of(lines.getLast().strip().split(" "));
        Run.inProcess(
                        words.subList(1, words.size()),
                        Run.QUICK,
                        words.contains("tune") ? List.of("--budget", "0.1") : List.of())
                .expect(0);
    }

    @Test
    void theHelpOpensWithExamplesAndComesInGroups() {
        String help = Run.inProcess("help", "bench").expect(0).out();
        assertThat(help.lines().limit(24).collect(Collectors.joining("\n")))
                .contains(
                        "spmvm bench --matrix RM07R.mtx", "--baseline crs -o sweep.html", "--format", "--C", "--sigma");
        assertThat(help)
                .containsSubsequence(
                        "What to measure",
                        "--matrix=",
                        "Against what",
                        "--baseline=",
                        "Where to write",
                        "--output=",
                        "How to measure",
                        "--min-time=");
        assertThat(help.lines()).allMatch(line -> line.length() <= 80);
    }

    @Test
    void aSweepThatIsTooNoisyMarksNoRowAndSaysSo() throws IOException {
        Path file = results("A|m|double|1|10", "A|m|double|64|5");
        Files.writeString(file, Files.readString(file).replace("[10.0,10.0]", "[4.0,11.0]"));
        List<NamedRun> runs = List.of(new NamedRun("", DocumentReader.read(file)));
        assertThat(ResultTable.render(NamedRun.results(runs), 200)).doesNotContain("*");
        assertThat(Answer.render(runs, Summary.of(runs), 200).orElseThrow())
                .startsWith("No configuration can be called the fastest")
                .doesNotContain("Fastest:");
    }

    @Test
    void aProfileOfManyMatricesHasFewPoints() throws IOException {
        Path file = results(IntStream.range(0, 1200)
                .mapToObj(i -> "A|m" + i / 2 + "|double|" + (1 + i % 2) + "|" + (1 + i % 2 * i))
                .toArray(String[]::new));
        List<NamedRun> runs = List.of(new NamedRun("", DocumentReader.read(file)));
        assertThat(LatexReport.render(runs, Summary.of(runs)).lines().filter(line -> line.contains("const plot")))
                .hasSize(2)
                .allMatch(line -> line.split("\\) \\(").length <= 102);
    }
}
