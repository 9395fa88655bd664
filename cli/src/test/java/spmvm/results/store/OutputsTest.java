package spmvm.results.store;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.input.option.Options;
import spmvm.input.option.Settings;
import spmvm.kernel.Warning;
import spmvm.machine.io.Json;
import spmvm.machine.io.Terminal;
import spmvm.results.records.Document;
import spmvm.results.records.Origin;
import spmvm.results.records.Outcome;
import spmvm.results.records.Result;
import spmvm.results.report.ResultTable;
import spmvm.results.report.WarningSummary;
import spmvm.testing.Run;

/** Nothing measured is lost. */
class OutputsTest {
    private static final Path STORED = Path.of("src/test/resources/results-v1.json");
    private static final Document DOCUMENT = DocumentReader.read(STORED);
    private static final List<Object> BENCH =
            List.of("bench", "gen:band:n=300,width=9", "--kernel", "scalar", Run.QUICK);

    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    private Outputs outputs(Path... files) {
        return new Outputs(List.of(files), new PrintWriter(out), new Terminal(new PrintWriter(err), false, 0));
    }

    private static Document only(int record) {
        return DOCUMENT.with(List.of(DOCUMENT.results().get(record)), List.of(), null);
    }

    @Test
    void twoRunsOnOneFileKeepEachOthersRecords() {
        Path file = folder.resolve("r.json");
        Outputs first = outputs(file).resuming(DOCUMENT.machine());
        Outputs second = outputs(file);
        first.update(only(0));
        second.finish(only(1), true);
        first.finish(only(0), true);
        assertThat(DocumentReader.read(file).results())
                .containsExactlyInAnyOrderElementsOf(DOCUMENT.results().subList(0, 2));
        assertThat(folder.toFile().list()).containsExactly("r.json");
    }

    @Test
    void whatCannotBeJoinedGoesBesideTheOtherRunsFile() {
        Outputs first = outputs(folder.resolve("r.csv"));
        outputs(folder.resolve("r.csv")).finish(only(1), true);
        first.finish(only(0), true);
        assertThat(folder.toFile().list()).hasSize(2);
        assertThat(err.toString()).contains("another process has written");
    }

    @Test
    void aFullDiskCostsOnlyItsOwnFile() throws IOException {
        Assumptions.assumeTrue(Files.exists(Path.of("/dev/full")), "needs a device that is always full");
        Path full = Files.createSymbolicLink(folder.resolve("full.json"), Path.of("/dev/full"));
        Run run = Run.inProcess(BENCH, "--sigma", "1,2", "-o", full, "-o", folder.resolve("r.csv"))
                .expect(4, "cannot write");
        assertThat(Files.readAllLines(folder.resolve("r.csv"))).hasSize(3);
        assertThat(run.results()).hasSize(2);
    }

    @Test
    void resumingKeepsOriginsAndWrongResultsAndRepeatsNothing() throws IOException {
        Path file = folder.resolve("r.json");
        Run.inProcess(BENCH, "--sigma", "1,2", "-o", file).expect(0);
        JsonNode document = Json.read(Files.readAllBytes(file), JsonNode.class);
        document.withObject("/tool").put("version", "0.0.9");
        document.withObject("/results/0").remove("origin");
        document.withObject("/results/1")
                .put("status", "failed")
                .put("verified", false)
                .put("reason", "wrong result")
                .putNull("gflops");
        Files.writeString(file, document.toString());
        Run.inProcess(BENCH, "--sigma", "1,2", "-o", file, "--resume", "--y-out", folder.resolve("y.mtx"))
                .expect(0, "that record stays");
        assertThat(Run.resultsIn(file))
                .extracting(record -> record.get("sigma") + " " + record.get("verified"))
                .containsExactly("1 true", "2 false", "2 true");
        assertThat(Run.resultsIn(file).getFirst().at("/origin/version").asText())
                .isEqualTo("0.0.9");
        assertThat(Run.vectorIn(folder.resolve("y.mtx"))).hasSize(300);
    }

    @ParameterizedTest
    @ValueSource(ints = {60, 80, 132})
    void theTableFitsAndShowsWhatVaries(int width) throws IOException {
        Run.inProcess(
                        BENCH,
                        "gen:stencil5:n=20,values=constant,seed=123456789",
                        "--schedule",
                        "static,guided",
                        "--baseline",
                        "crs",
                        "-o",
                        folder.resolve("r.json"))
                .expect(0);
        String table =
                ResultTable.render(DocumentReader.read(folder.resolve("r.json")).results(), width);
        assertThat(table.lines()).allMatch(line -> line.length() <= width);
        assertThat(table).contains("static", "guided");
    }

    @Test
    void warningsOfOneKindMakeOneLine() {
        List<Result> noisy = IntStream.range(0, 64)
                .mapToObj(i -> Result.without(
                        DOCUMENT.results().getFirst().matrix(),
                        Settings.NONE.with(Options.SIGMA, i),
                        new Outcome(
                                "k",
                                null,
                                Outcome.Status.OK,
                                null,
                                List.of("noisy: +-" + i + ".5%"),
                                List.of(Warning.Kind.NOISY),
                                true),
                        DOCUMENT.results().getFirst().method(),
                        Origin.of(DOCUMENT)))
                .toList();
        assertThat(WarningSummary.of(noisy)).singleElement().asString().contains("and 63 more");
    }
}
