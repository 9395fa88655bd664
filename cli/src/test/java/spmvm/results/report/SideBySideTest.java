package spmvm.results.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spmvm.format.Formats;
import spmvm.input.MatrixSource;
import spmvm.input.generate.GeneratedMatrix;
import spmvm.input.generate.StandardSuite;
import spmvm.machine.io.Json;
import spmvm.machine.io.Text;
import spmvm.testing.Run;

/** Machines, thread counts and matrices beside each other. */
class SideBySideTest {
    private static final List<Object> QUICK = List.of("--alpha", "off", "--format", "crs", Run.QUICK);

    @TempDir
    Path folder;

    /** A run of three generated matrices, in which every record has this speed and is twice as fast as its baseline. */
    private Path machine(String cpu, int cores, int size, double gflops) throws IOException {
        ObjectNode document = (ObjectNode)
                Json.read(Files.readAllBytes(Path.of("src/test/resources/results-v1.json")), JsonNode.class);
        document.withObject("machine").put("cpu", cpu).put("cores", cores);
        ObjectNode model = document.withObject("/results/0");
        ArrayNode records = document.putArray("results");
        for (String generator : List.of("stencil7", "band", "mesh")) {
            String name = "gen:" + generator + ":n=" + size;
            ObjectNode record = model.deepCopy()
                    .put("backend", "cpu")
                    .put("format", "sell")
                    .put("device", cpu)
                    .put("threads", cores)
                    .put("gflops", gflops)
                    .put("referenceGflops", gflops);
            record.putArray("gflopsCi95").add(gflops).add(gflops);
            record.putArray("warnings");
            ObjectNode speedup =
                    record.putArray("speedups").addObject().put("over", "crs").put("value", 2);
            speedup.putArray("ci95").add(1.9).add(2.2);
            record.set("speedup", speedup);
            record.withObject("matrix").put("name", name).put("source", name).put("fingerprint", name);
            records.add(record);
        }
        return Files.writeString(folder.resolve(cpu + ".json"), document.toString());
    }

    @Test
    void aMachineThatIsTwiceAsFastComparesAsTwoAtAnySizeAndCountOfCores() throws IOException {
        Path small = machine("Small", 2, 100, 3);
        Path large = machine("Large", 64, 400, 6);
        JsonNode comparison = Run.inProcess("compare", small, large)
                .expect(0, "compared by their generator", "2.00 times as fast")
                .json();
        assertThat(comparison.at("/machines/geometricMean").asDouble()).isCloseTo(2, within(1e-12));
        assertThat(comparison.findValuesAsText("verdict")).containsExactly("faster", "faster", "faster");
        Run.inProcess("report", small, large, "-o", folder.resolve("r.md"))
                .expect(0, "Large with 64 cores is 2.00 times as fast as Small");
        assertThat(Files.readString(folder.resolve("r.md")))
                .contains("| 3.00 | 6.00 | 2.00 |", "64 threads", "1.90-2.20");
    }

    @Test
    void onOneMachineTheBaselineCancelsTheDrift() throws IOException {
        Path old = Files.move(machine("One", 2, 100, 3), folder.resolve("old.json"));
        JsonNode comparison = Run.inProcess("compare", old, machine("One", 2, 100, 6))
                .expect(0)
                .json();
        assertThat(comparison.get("machines").isNull()).isTrue();
        assertThat(comparison.findValuesAsText("verdict")).containsOnly("same");
    }

    @Test
    void aSweepOfThreadsSaysWhereTheBandwidthSaturates() throws IOException {
        Path file = machine("One", 16, 100, 1);
        ObjectNode document = (ObjectNode) Json.read(Files.readAllBytes(file), JsonNode.class);
        ObjectNode model = document.withObject("/results/0");
        model.withObject("roofline").put("inCache", false).put("bytesPerFlop", 6);
        ArrayNode records = document.putArray("results");
        Map.of(2, 2.0, 4, 3.9, 8, 7.5, 16, 8.0)
                .forEach((threads, gflops) ->
                        records.add(model.deepCopy().put("threads", threads).put("gflops", gflops)));
        Run run = Run.inProcess("report", Files.writeString(file, document.toString()), "-o", folder.resolve("s.json"))
                .expect(0);
        assertThat(run.err()).containsPattern("2 to 16 +4.00x +50% +at 8, 45 GB/s");
        Run.inProcess("bench", "gen:band:n=500", "--threads", "1,2", QUICK).expect(0, "efficiency", "in cache");
    }

    @ParameterizedTest
    @CsvSource({"1, 8000", "32, 16000", "1152, 600000"})
    void theSuiteLiesBeyondTheCacheAndWithinTheMemory(long cacheMiB, long memoryMiB) {
        List<MatrixSource> suite = StandardSuite.sizedFor(cacheMiB << 20, memoryMiB << 20, warning -> fail(warning));
        assertThat(suite)
                .hasSize(6)
                .allSatisfy(matrix -> assertThat(12 * ((GeneratedMatrix) matrix).roughEntries())
                        .isBetween(4.0 * (cacheMiB << 20), (memoryMiB << 20) / 8.0));
    }

    @Test
    @Tag("slow")
    void theSuiteClosesWithItsMeanSpeedAndShareOfTheRoofline() {
        Run run = Run.process(Map.of(), Run.ownJvm("-Xmx256m"), "bench", "--matrix", "suite:standard", QUICK)
                .expect(0);
        assertThat(run.results())
                .extracting(record -> record.at("/matrix/source").asText().split(":")[1])
                .containsExactly("stencil7", "stencil27", "fem", "mesh", "band", "powerlaw");
        double mean = Math.pow(
                run.results().stream()
                        .mapToDouble(record -> record.get("gflops").asDouble())
                        .reduce(1, (a, b) -> a * b),
                1.0 / 6);
        assertThat(run.err().replace('\n', ' '))
                .contains(Text.format("%.2f GF/s in the geometric mean", mean), "% of the modelled roofline");
    }

    @Test
    void infoTabulatesSeveralMatrices() throws IOException {
        // Rows of 1 and 3 entries have a ζ of 1/2, and fill 4 of the 6 places of a chunk of two.
        Path first = Files.writeString(folder.resolve("=a.txt"), "1 1\n2 1\n2 2\n2 3\n3 3\n4 1\n4 2\n4 4\n");
        Path csv = folder.resolve("t.csv");
        List<Object> command = List.of("info", first, "gen:dense:n=6", "--C", 2, "--sigma", "1,all");
        Run run = Run.inProcess(command, "-o", csv, "-o", folder.resolve("t.json"), "-o", folder.resolve("t.tex"))
                .expect(0, "2/all");
        assertThat(Files.readAllLines(csv))
                .containsExactly(
                        "matrix,N,nnz,nnz/row,zeta,beta C=2 sigma=1,beta C=2 sigma=all",
                        "'=a.txt,4,8,2.00,0.50,0.667,1.000",
                        "gen:dense:n=6,6,36,6.00,0.00,1.000,1.000");
        assertThat(run.out()).isEmpty();
        assertThat(folder.resolve("t.json")).hasContent(Run.inProcess(command).out());
        assertThat(Files.readString(folder.resolve("t.tex"))).contains("$\\zeta$ & $\\beta$ C=2 $\\sigma$=1");
        Run.inProcess("info", csv, "--read", "kind=edges", "-o", csv).expect(2, "would overwrite");
    }

    @Test
    void theHelpExplainsEachFormatAndZetaWithinEightyColumns() {
        String help = Run.inProcess("help", "bench").expect(0).out();
        assertThat(Formats.ALL)
                .allSatisfy(format -> assertThat(help)
                        .containsPattern("\n  " + format + " +" + Pattern.quote(Formats.describe(format)) + "\n"));
        assertThat(help).contains("zeta is the standard deviation");
    }
}
