package spmvm.bench.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.matrix.CrsMatrix;
import spmvm.testing.Components;
import spmvm.testing.Matrices;
import spmvm.testing.Needs;
import spmvm.testing.Run;

/** Figures that earlier versions got wrong, each through the whole command. */
class TrustTest {
    @TempDir
    Path folder;

    private static List<JsonNode> bench(Object... words) {
        return Run.inProcess("bench", List.of(words), Run.QUICK).expect(0).results();
    }

    @Test
    void noRecordDependsOnTheOtherPrecisionsOfItsSweep() throws IOException {
        Path file = Files.writeString(
                folder.resolve("h.mtx"),
                "%%MatrixMarket matrix coordinate complex hermitian\n2 2 3\n1 1 2 0\n2 1 1 3\n2 2 4 0\n");
        for (List<String> more : List.of(List.<String>of(), List.of("--random-values"))) {
            List<JsonNode> both = bench(file, "--precision", "double,complex", more);
            assertThat(both.getFirst().get("matrix"))
                    .isEqualTo(bench(file, more).getFirst().get("matrix"));
            assertThat(both.getLast().get("matrix"))
                    .isEqualTo(bench(file, "--precision", "complex", more)
                            .getFirst()
                            .get("matrix"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"nan", "inf", "-inf", "1.7e308", "3e37", "4e-324", "1e-44"})
    void anHonestKernelPassesWithAnyValues(String value) throws IOException {
        Path matrix = Files.writeString(
                folder.resolve("a.mtx"),
                "%%MatrixMarket matrix coordinate real general\n3 3 5\n1 1 " + value
                        + "\n1 2 -1\n2 2 0.1\n3 1 inf\n3 3 " + value + "\n");
        Path x = Files.writeString(
                folder.resolve("x.mtx"), "%%MatrixMarket matrix array real general\n3 1\n" + value + "\n1\n1\n");
        for (List<Object> more : List.of(List.of(), List.<Object>of("--x", x))) {
            assertThat(bench(
                            matrix,
                            "--format",
                            "crs,sell,sell-packed,tiled",
                            "--precision",
                            "double,single",
                            "--alpha",
                            "off",
                            more))
                    .noneMatch(record -> record.get("status").asText().equals("failed"));
        }
    }

    @Test
    void theGainFromAlikeValuesIsSaid() {
        Run run = Run.inProcess(
                        "bench",
                        "gen:stencil27:n=20,values=ones",
                        "gen:stencil27:n=20",
                        "--format",
                        "sell-packed",
                        Run.QUICK)
                .expect(0, "from values");
        assertThat(run.results().getFirst().get("valueGain").asDouble()).isGreaterThan(1.2);
        assertThat(run.results().getLast().get("valueGain").asDouble()).isEqualTo(1);
    }

    @Test
    @Tag("slow")
    void nativeIsMeasuredAgainWithOtherFlagsAndTellsItsSetUpApart() throws IOException {
        Needs.command("cc");
        Path output = folder.resolve("r.json");
        for (String flags : List.of("-DONE", "-DONE", "-DTWO")) {
            Run.process(
                            Map.of("CFLAGS", flags),
                            Run.ownJvm(),
                            "bench",
                            "gen:band:n=20000",
                            "--backend",
                            "native",
                            Run.QUICK,
                            "-o",
                            output,
                            "--resume")
                    .expect(0);
        }
        assertThat(Run.resultsIn(output))
                .hasSize(2)
                .allSatisfy(record -> assertThat(List.of("compileSeconds", "trialSeconds", "uploadSeconds"))
                        .allMatch(field -> record.get(field).asDouble() > 0));
    }

    /** The JIT leaves a method of over 8000 bytes to the interpreter, so a loop must not grow with the number of vectors. */
    @ParameterizedTest
    @Tag("slow")
    @ValueSource(strings = {"vector128", "vector256", "auto"})
    void manyComplexVectorsAreCompiled(String width) {
        List<JsonNode> records = bench(
                "gen:band:n=2000",
                "--precision",
                "complex,double",
                "--vectors",
                "23,60,63",
                "--kernel",
                width,
                "--threads",
                1);
        assertThat(records)
                .noneMatch(record -> record.get("warningKinds").toString().contains("slow-code"));
    }

    @Test
    void aListOfNumberingsGivesTheFilesYInEach(@TempDir Path folder) throws IOException {
        Path y = folder.resolve("y.mtx");
        Run run = Run.inProcess(
                        "bench",
                        "gen:mesh:n=7,dof=3",
                        "--reorder",
                        "rcm,none",
                        "--format",
                        "sell-symmetric",
                        "--y-out",
                        y,
                        Run.QUICK)
                .expect(0);
        assertThat(run.results())
                .extracting(result -> result.get("reorder").asText())
                .containsExactly("rcm", "none");
        assertThat(run.results())
                .allMatch(result -> result.get("asymmetry").asDouble() == 0
                        && result.get("verified").asBoolean());
        CrsMatrix matrix = Components.generated("gen:mesh:n=7,dof=3");
        assertThat(Run.vectorIn(y))
                .containsExactly(Matrices.times(matrix, Matrices.defaultX(matrix.cols())), within(1e-10));
    }

    @Test
    void tuneRacesTheNumberingsAndKeepsGainAndSpeedupApart() {
        Run run = Run.inProcess(
                        "tune", "gen:mesh:n=12", "--reorder", "rcm", "--budget", "0.5", "--baseline", "crs", Run.QUICK)
                .expect(0);
        assertThat(run.err())
                .contains(
                        run.json().at("/tuning/undecided").isNull() ? "as the file has it" : "No winner can be named");
        JsonNode winner = run.results().getFirst();
        assertThat(winner.get("reorder").asText()).isEqualTo("rcm");
        assertThat(winner.at("/gain/over").asText()).isEqualTo("crs");
        assertThat(winner.at("/gain/value").asDouble())
                .isPositive()
                .isNotEqualTo(winner.at("/speedup/value").asDouble());
        assertThat(run.json().at("/tuning/command").asText()).contains("--reorder rcm");
    }

    @Test
    void aRivalOfTheWinnerGetsTheBetterNumberingAndItsOwnShape() {
        List<String> shape = List.of("--C", "4", "--sigma", "64");
        Run run = Run.inProcess(
                        "tune",
                        "gen:mesh:n=12",
                        "--reorder",
                        "none,rcm",
                        "--budget",
                        "0.5",
                        "--baseline",
                        "sell",
                        shape,
                        Run.QUICK)
                .expect(0);
        JsonNode winner = run.results().getFirst();

        assertThat(run.json().at("/tuning/overBetterNumbering/value").asDouble())
                .isPositive()
                .isLessThanOrEqualTo(Math.min(
                        winner.at("/speedup/value").asDouble(),
                        winner.at("/gain/value").asDouble()));
        assertThat(run.results().getLast().get("C").asInt()).isEqualTo(4);
        Run.inProcess("tune", "gen:mesh:n=12", shape).expect(2, "only for a --baseline");
    }

    @Test
    void symmetryToRoundingIsTakenAndRecordedUnlessItMustBeExact(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(
                folder.resolve("a.mtx"),
                "%%MatrixMarket matrix coordinate real general\n2 2 4\n1 1 1\n1 2 1.0000000000000002\n2 1 1\n2 2 3\n");
        JsonNode taken = Run.inProcess("bench", file, "--format", "sell-symmetric", Run.QUICK)
                .expect(0)
                .results()
                .getFirst();
        assertThat(taken.get("asymmetry").asDouble()).isCloseTo(Math.ulp(1.0) / 2, withinPercentage(1));
        Run.inProcess("bench", file, "--format", "sell-symmetric", "--symmetry", "exact", Run.QUICK)
                .expect(4, "only to rounding");
    }
}
