package spmvm.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spmvm.cpu.VectorHardware;
import spmvm.machine.io.Text;
import spmvm.machine.io.UserCache;
import spmvm.support.SystemFiles;
import spmvm.testing.Components;
import spmvm.testing.Finished;
import spmvm.testing.Needs;
import spmvm.testing.Run;

/** The product as users start it. */
class LauncherIT {
    private static final String MATRIX = "gen:band:n=20000";

    @TempDir
    Path folder;

    private static Run withOptions(String options, Object... words) {
        return Run.process(Map.of("SPMVM_OPTS", options), Run.LAUNCHER, List.of(words), Run.QUICK);
    }

    @Test
    void theMainJobRunsThroughALinkInAnyFolderAndLocale() throws IOException {
        Path home = Files.createDirectory(folder.resolve("a folder"));
        Path link = Files.createSymbolicLink(home.resolve("my spmvm"), Path.of(Run.LAUNCHER));
        Run.inProcess("convert", "--matrix", MATRIX, "--output", home.resolve("a b.mtx"))
                .expect(0);
        Run run = Run.process(
                        home,
                        Map.of("LC_ALL", "C", "SPMVM_OPTS", "-Duser.language=de -Duser.country=DE"),
                        "bash",
                        "-c",
                        "name=$'\\xc3\\xa4 b.mtx'; mv 'a b.mtx' \"$name\"; \"$0\" bench --matrix \"$name\" --C 32 --sigma 256 --min-time 0.05; status=$?; rm \"$name\"; exit $status",
                        link)
                .expect(0, "in cache");
        JsonNode record = run.results().getFirst();
        assertThat(record.at("/alpha/simulated").asDouble(1)).isZero();
        assertThat(record.at("/matrix/name").asText()).isEqualTo("ä b");
        assertThat(record.get("kernel").asText())
                .startsWith("sell-")
                .matches(name -> name.matches("sell-(gather|loads)-.*")
                        == VectorHardware.detect().bits() > 0);
        assertThat(record.at("/roofline/bandwidthGBs").asDouble()).isPositive();
        double[] samples = record.get("secondsPerProduct")
                .valueStream()
                .mapToDouble(JsonNode::asDouble)
                .sorted()
                .toArray();
        double median = (samples[(samples.length - 1) / 2] + samples[samples.length / 2]) / 2;
        assertThat(record.get("gflops").asDouble())
                .isCloseTo(2e-9 * record.at("/matrix/nnz").asLong() / median, withinPercentage(1e-6));
        assertThat(run.err()).doesNotContain("WARNING", "building");
    }

    @Test
    @Tag("slow")
    void noKernelAllocatesWhateverRanBeforeIt() {
        Assumptions.assumeTrue(VectorHardware.detect().bits() >= 256, "needs 256-bit vectors");
        Run run = Run.launcher(
                        "bench",
                        Run.QUICK,
                        "--quiet",
                        "--matrix",
                        "gen:powerlaw:n=9000",
                        "--format",
                        "sell,sell-packed,crs-simd",
                        "--kernel",
                        "gather,loads",
                        "--precision",
                        "double,single",
                        "--C",
                        "32",
                        "--sigma",
                        "512")
                .expect(0);
        assertThat(run.results())
                .filteredOn(record -> record.get("status").asText().equals("ok"))
                .hasSize(12);
        assertThat(run.out()).doesNotContain("did not compile");
        assertThat(Run.launcher(
                                "bench",
                                Run.QUICK,
                                "gen:mesh:n=9,dof=3",
                                "gen:stencil5:n=70,values=constant",
                                "--format",
                                "sell,sell-symmetric",
                                "--precision",
                                "double,single,complex",
                                "--vectors",
                                "1,7")
                        .expect(0)
                        .out())
                .doesNotContain("did not compile");
    }

    @Test
    @Tag("slow")
    void withoutAGatherPackedStillUsesVectors() {
        Assumptions.assumeTrue(System.getProperty("os.arch").equals("amd64"), "needs x86-64");
        Run run = withOptions(
                        "-XX:UseAVX=0",
                        "bench",
                        "gen:stencil5:n=100",
                        MATRIX,
                        "--format",
                        "sell-packed",
                        "--kernel",
                        "auto,gather")
                .expect(0, "no vector gather");
        assertThat(run.out())
                .contains("packed-loads-128x4[stride", "packed-loads-128x4[offset16")
                .doesNotContain("did not compile");
        assertThat(SystemFiles.list(UserCache.folder().resolve("access"), ".*")).isNotEmpty();
    }

    @Test
    @Tag("slow")
    void forksRecordEachProcess() {
        assertThat(Run.launcher("bench", Run.QUICK, MATRIX, "--format", "crs", "--forks", 2)
                        .expect(0)
                        .results()
                        .getFirst()
                        .get("forks"))
                .hasSize(2);
    }

    @Test
    void limitsAndForeignFlagsGiveAResultOrStatusFour() {
        List<Object> job = List.of(Run.LAUNCHER, "bench", MATRIX, "--format", "crs", Run.QUICK);
        Run.process(Map.of("JAVA_TOOL_OPTIONS", "-XX:+UseSerialGC"), job).expect(0);
        Run.process(Map.of("JAVA_TOOL_OPTIONS", "-XX:+NoSuchFlag"), job).expect(4, "NoSuchFlag");
        assertThat(Run.process(Map.of("SLURM_STEP_TASKS_PER_NODE", "32"), job)
                        .expect(0)
                        .out())
                .contains("MaxRAMPercentage=75.0");
        Run.process(folder, Map.of(), "bash", "-c", "ulimit -v 2000000 && exec \"$@\"", "-", job)
                .expect(0);
        Run.process(folder, Map.of(), "bash", "-c", "ulimit -v 500000 && exec \"$@\"", "-", job)
                .expect(4, "ulimit -v");
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    @Tag("slow")
    void selftestFindsNothingWrongHere() {
        JsonNode report = Run.process(
                        Map.of("OCL_ICD_VENDORS", folder.toString(), "CC", "none"), Run.LAUNCHER, "selftest")
                .expect(0, "No wrong result")
                .json();
        assertThat(report.get("checks"))
                .filteredOn(check -> check.get("status").asText().equals("passed"))
                .extracting(check -> check.get("subject").asText())
                .contains("clock", "sell-symmetric", "sell k=7");
        Run partial = Run.launcher("selftest", "--only", "cpu jds", "--budget", "0.001")
                .expect(4, "Not finished");
        assertThat(partial.json().get("passed").asBoolean()).isFalse();
        assertThat(partial.json().get("checks"))
                .allMatch(check -> check.get("subject").asText().startsWith("jds"));
    }

    @ParameterizedTest
    @CsvSource({
        "--add-modules=jdk.incubator.vector -XX:TieredStopAtLevel=1, JIT compiler is off",
        "-Xmx1g, --add-modules jdk.incubator.vector"
    })
    @Tag("slow")
    void slowCodeNeverRunsSilently(String flags, String warning) {
        // On the class path, the jar's manifest does not count.
        Run run = Run.process(
                Map.of(),
                Finished.java(),
                List.of(flags.split(" ")),
                "-cp",
                "cli/target/spmvm/lib/spmvm.jar",
                Main.class.getName(),
                "bench",
                "--quiet",
                "--matrix",
                MATRIX,
                Run.QUICK);
        assertThat(run.expect(0, warning).results().getFirst().get("kernel").asText())
                .isEqualTo("sell-scalar");
    }

    @Test
    @Tag("slow")
    void aKernelThatTheJitCannotVectoriseSaysSo() {
        Assumptions.assumeTrue(VectorHardware.detect().bits() > 0, "needs vectors");
        assertThat(withOptions(
                                "-XX:+UnlockDiagnosticVMOptions -XX:DisableIntrinsic=_VectorLoadOp",
                                "bench",
                                "--kernel",
                                "loads",
                                "--matrix",
                                MATRIX)
                        .expect(0)
                        .out())
                .contains("did not compile");
    }

    @Test
    void aCpuRunLoadsNeitherOpenClNorMpiNorMkl() throws IOException {
        Path log = folder.resolve("classes.log");
        withOptions("-Xlog:class+load:file=" + log, "bench", "--matrix", MATRIX).expect(0);
        assertThat(Files.readString(log))
                .contains("spmvm.cpu.product.CpuKernel")
                .doesNotContain("org.jocl", "spmvm.mpi.", "MklLibrary");
    }

    @Test
    void anInterruptedSweepKeepsWhatItMeasured() throws IOException, InterruptedException {
        Path output = folder.resolve("r.json");
        Process sweep = new ProcessBuilder(Stream.concat(
                                Stream.of(
                                        Run.LAUNCHER,
                                        "bench",
                                        "--matrix",
                                        MATRIX,
                                        "--C",
                                        "1..1024",
                                        "--sigma",
                                        "1..1024",
                                        "--quiet",
                                        "--output",
                                        output.toString()),
                                Run.QUICK.stream())
                        .toList())
                .start();
        while (sweep.isAlive()
                && (!Files.exists(output) || Run.resultsIn(output).size() < 2)) {
            Thread.sleep(20);
        }
        sweep.toHandle().destroy();
        assertThat(new String(sweep.getErrorStream().readAllBytes(), UTF_8)).contains("interrupted", "--resume");
        assertThat(Run.resultsIn(output)).hasSizeBetween(2, 120);
    }

    @ParameterizedTest
    @CsvSource({
        "9 9 3000000000, 3, limit",
        "2000000000 9 1, 3, limit",
        "9 9 1000000000, 3, fewer entries",
        "900000000 9 1, 4, SPMVM_OPTS=-Xmx"
    })
    void hugeClaimsOnStandardInputAreRefusedInASmallHeap(String sizes, int status, String cause) {
        Run.process(
                        Map.of("SPMVM_OPTS", "-Xmx256m"),
                        "bash",
                        "-c",
                        "printf '%s\\n' '%%MatrixMarket matrix coordinate real general' \"$1\" '1 1 1' | gzip | \"$0\" bench --matrix -",
                        Run.LAUNCHER,
                        sizes)
                .expect(status, cause);
    }

    @Test
    void aTerminalGetsAProgressBar() {
        String command = Stream.concat(
                        Stream.of(
                                Run.LAUNCHER,
                                "bench",
                                "--matrix",
                                MATRIX,
                                "--sigma",
                                "1,2",
                                "--output",
                                folder + "/r.json"),
                        Run.QUICK.stream())
                .map(Text::shellWord)
                .collect(Collectors.joining(" "));
        assertThat(Run.process(Map.of("TERM", "xterm"), Needs.command("script"), "-qec", command, "/dev/null")
                        .expect(0)
                        .out())
                .contains("50% [", "] 1/2", " left ", "GF/s")
                .doesNotContain("[1/2]");
    }

    @Test
    void readsAPipe() {
        assertThat(Run.process(
                                Map.of(),
                                "bash",
                                "-c",
                                "\"$0\" info --matrix <(printf '%s\\n' '%%MatrixMarket matrix array real general' '2 1' 3 4)",
                                Run.LAUNCHER)
                        .expect(0)
                        .json()
                        .at("/matrix/nnz")
                        .asInt())
                .isEqualTo(2);
    }

    @Test
    void whatIsMissingGivesFourAndTheCure() {
        Run.process(Map.of("SPMVM_JAVA_HOME", folder.toString()), Run.LAUNCHER, "--version")
                .expect(4, "JDK 25");
        Components.openCl();
        Run.process(
                        Map.of("OCL_ICD_VENDORS", folder.toString()),
                        Run.LAUNCHER,
                        "bench",
                        "--matrix",
                        MATRIX,
                        "--backend",
                        "cpu,opencl")
                .expect(4, "no OpenCL platform");
        Run.launcher("bench", "--matrix", MATRIX, "--backend", "opencl", "--device", "no such card")
                .expect(4, "there are 0: ");
    }

    @Test
    @Tag("slow")
    void machineAndBenchAgreeOnWhatIsThere() {
        Map<String, String> withoutMkl = Map.of("MKLROOT", "");
        JsonNode machine = Run.process(withoutMkl, Run.LAUNCHER, "machine")
                .expect(0, "GB/s")
                .json();
        assertThat(machine.at("/bandwidth/0/copyGBs").asDouble()).isPositive();
        Map.of("counters", "--alpha=counters", "mkl", "--baseline=mkl", "rsb", "--baseline=rsb")
                .forEach((feature, flag) -> {
                    Run run = Run.process(withoutMkl, Run.LAUNCHER, "bench", Run.QUICK, "--matrix", MATRIX, flag);
                    if (machine.get(feature).get("available").asBoolean()) {
                        run.expect(0);
                    } else {
                        run.expect(4, machine.get(feature).get("detail").asText());
                    }
                });
    }

    @Test
    void tunePutsTheWinnerFirstAndItsCommandRepeatsIt() {
        Components.mkl();
        Run run = Run.launcher(
                        "tune",
                        Run.QUICK,
                        "--matrix",
                        "gen:worst:n=2048",
                        "--budget",
                        4,
                        "--baseline",
                        "mkl,mkl-optimized")
                .expect(0, "To run it");
        JsonNode winner = run.results().getFirst();
        assertThat(run.results())
                .extracting(record -> record.get("backend").asText())
                .containsExactly("cpu", "mkl", "mkl-optimized");
        assertThat(winner.at("/speedup/value").asDouble())
                .isEqualTo(Math.min(
                        winner.at("/speedups/0/value").asDouble(),
                        winner.at("/speedups/1/value").asDouble()));
        assertThat(run.json().at("/tuning/pruned").asInt()).isPositive();
        JsonNode repeated = Run.process(
                        Map.of("PATH", Run.ROOT.resolve("scripts") + ":" + System.getenv("PATH")),
                        "bash",
                        "-c",
                        run.json().at("/tuning/command").asText() + " " + String.join(" ", Run.QUICK))
                .expect(0)
                .results()
                .getLast();
        Stream.of("format", "C", "sigma", "kernel", "schedule", "storedBytes")
                .forEach(field -> assertThat(repeated.get(field)).isEqualTo(winner.get(field)));
    }

    @Test
    @Tag("slow")
    void tuneRacesOnOpenClToo() {
        Components.openCl();
        assertThat(Run.launcher("tune", Run.QUICK, "--matrix", MATRIX, "--budget", 2, "--backend", "opencl")
                        .expect(0, "--backend opencl")
                        .results()
                        .getFirst()
                        .get("compileSeconds")
                        .asDouble())
                .isPositive();
    }
}
