package spmvm.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spmvm.bench.run.MatrixFacts;
import spmvm.input.file.MatrixFile;
import spmvm.input.option.Options;
import spmvm.input.option.Settings;
import spmvm.machine.io.AtomicFile;
import spmvm.machine.io.Json;
import spmvm.results.records.Document;
import spmvm.results.records.Fork;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.Outcome;
import spmvm.results.records.Result;
import spmvm.results.records.Speedup;
import spmvm.results.records.Timing;
import spmvm.results.records.Tuning;
import spmvm.results.store.DocumentReader;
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
                        .putNull("speedup")
                        .<ObjectNode>set("speedups", record.arrayNode())
                        .putArray("gflopsCi95")
                        .add(gflops - halfWidth)
                        .add(gflops + halfWidth));
    }

    @Test
    void aFileOfSchemaOneOpensWhole() throws IOException {
        assertHolds(
                Json.read(Json.pretty(DocumentReader.read(STORED)).getBytes(UTF_8), JsonNode.class),
                Json.read(Files.readAllBytes(STORED), JsonNode.class));
        assertThat(DocumentReader.read(STORED).results())
                .allSatisfy(result ->
                        assertThat(result.settings().get(Options.VECTORS)).isIn(1, null));
    }

    /** Fields may have been added, and nothing else has changed. */
    private static void assertHolds(JsonNode now, JsonNode then) {
        if (then.isObject()) {
            then.properties().forEach(field -> assertHolds(now.path(field.getKey()), field.getValue()));
        } else if (then.isArray()) {
            assertThat(now).hasSameSizeAs(then);
            IntStream.range(0, then.size()).forEach(i -> assertHolds(now.get(i), then.get(i)));
        } else {
            assertThat(now.toString()).isEqualTo(then.toString());
        }
    }

    /** With a speed-up over CRS in each of five processes, the first of which is the record's own. */
    private Path withForks(String name, double gflops, double... speedups) throws IOException {
        return changed(name, record -> {
            Function<Double, List<Speedup>> over =
                    value -> List.of(new Speedup("crs", value, List.of(value, value), gflops / value, null, null));
            record.put("gflops", gflops).set("speedups", Json.tree(over.apply(speedups[0])));
            record.set(
                    "forks",
                    Json.tree(Arrays.stream(speedups)
                            .mapToObj(value -> new Fork(gflops, over.apply(value)))
                            .toList()));
        });
    }

    @Test
    void interleavedForksSeeThroughDriftAndJudgeByTheirSpread() throws IOException {
        Path old = withForks("old.json", 10, 1.5, 1.48, 1.52, 1.49, 1.51);
        Run.inProcess("compare", old, withForks("drift.json", 5, 1.5, 1.48, 1.52, 1.49, 1.51))
                .expect(0);
        Run.inProcess("compare", old, withForks("slower.json", 10, 1.3, 1.28, 1.32, 1.29, 1.31))
                .expect(1, "SLOWER");
        Run.inProcess("compare", old, withForks("wide.json", 10, 1.3, 1.0, 1.6, 1.1, 1.5))
                .expect(0, "slower, within noise");
        Run.inProcess("compare", STORED, STORED).expect(0, "cannot support a verdict");
    }

    private Path withRecords(String name, Tuning tuning, UnaryOperator<Stream<Result>> change) throws IOException {
        Document stored = DocumentReader.read(STORED);
        return Files.writeString(
                folder.resolve(name),
                Json.pretty(stored.with(change.apply(stored.results().stream()).toList(), List.of(), tuning)));
    }

    private static Result changed(Result result, String source, Settings settings, double factor) {
        MatrixInfo matrix = result.matrix();
        double gflops = result.timing().gflops() * factor;
        return new Result(
                new MatrixInfo(matrix.name(), source, true, 1, 1, 1L, 1.0, 0.0, source, null),
                settings,
                result.outcome(),
                new Timing(gflops, List.of(gflops, gflops), 1.0, List.of(1.0), 1, null, null),
                result.storage(),
                result.alpha(),
                result.roofline(),
                null,
                List.of(),
                null,
                null,
                result.exchange(),
                result.method(),
                List.of(),
                result.origin(),
                null);
    }

    @Test
    void nothingSlipsThroughUnmatched() throws IOException {
        Result own = DocumentReader.read(STORED).results().getFirst();
        Result failed = Result.without(
                MatrixFacts.unloaded(new MatrixFile("bad.mtx")),
                Settings.NONE,
                Outcome.notRun(Outcome.Status.FAILED, "cut off"),
                own.method(),
                own.origin());
        Run.inProcess("compare", STORED, withRecords("failed.json", null, all -> Stream.concat(all, Stream.of(failed))))
                .expect(1, "FAILED");
        Run.inProcess("compare", STORED, withRecords("fewer.json", null, all -> all.limit(1)), "--fail-on-missing")
                .expect(1, "missing");

        Path one = withRecords("one.json", null, _ -> Stream.of(changed(own, "a/m.mtx", own.settings(), 1)));
        Run.inProcess(
                        "compare",
                        one,
                        withRecords(
                                "two.json",
                                null,
                                _ -> Stream.of(
                                        changed(own, "b/m.mtx", own.settings(), 1),
                                        changed(own, "a/m.mtx", own.settings(), 0.5))))
                .expect(1, "a/m.mtx");

        Result mkl =
                changed(own, "m", own.settings().with(Options.BACKEND, "mkl").with(Options.IS_BASELINE, true), 1);
        Result otherWinner = changed(own, "m", own.settings().with(Options.C, 4), 0.5);
        for (Tuning tuning : Arrays.asList(new Tuning("", null, 1, 0, 0, List.of(), List.of(), null, null), null)) {
            Run.inProcess(
                            "compare",
                            withRecords("a.json", tuning, _ -> Stream.of(changed(own, "m", own.settings(), 1), mkl)),
                            withRecords("b.json", tuning, _ -> Stream.of(otherWinner, mkl)))
                    .expect(tuning == null ? 3 : 1, tuning == null ? "nothing was checked" : "the old winner was");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "6.6, 0.1, 5%, 1, slower",
        "9, 0.1, 5%, 0, within-noise",
        "6.6, 4, 5%, 0, within-noise",
        "9.7, 0.01, 5%, 0, same",
        "6.6, 0.1, 60%, 0, same",
        "15, 0.1, 5%, 0, faster",
        "110, 105, 5%, 0, faster-within-noise"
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

    @Test
    void twoDifferentMatricesAreNeverTheSame() throws IOException {
        Path other = changed("other.json", record -> ((ObjectNode) record.get("matrix")).put("fingerprint", "0"));
        Run run = Run.inProcess("compare", STORED, other).expect(0, "is not the same in both files");
        assertThat(run.out() + run.err()).contains("another matrix");
        Run.inProcess("compare", STORED, other, "--fail-on-missing").expect(1);
    }

    private Path onMachine(String name, double gflops, double reference, boolean inCache) throws IOException {
        return changed(name, record -> {
            record.put("gflops", gflops)
                    .put("referenceGflops", reference)
                    .putNull("speedup")
                    .putArray("speedups");
            record.withObject("/roofline").put("inCache", inCache);
        });
    }

    @ParameterizedTest
    @CsvSource({
        "9, 6, true, 0",
        "9, 12, true, 1",
        "18, 24, true, 1",
        "18, 24, false, 0",
        "9, 12, false, 1",
        "9, 6, false, 0"
    })
    void aSlowMachineIsToldFromASlowKernel(double gflops, double reference, boolean inCache, int status)
            throws IOException {
        Run.inProcess(
                        "compare",
                        onMachine("old.json", 18, 12, inCache),
                        onMachine("new.json", gflops, reference, inCache))
                .expect(status);
    }
}
