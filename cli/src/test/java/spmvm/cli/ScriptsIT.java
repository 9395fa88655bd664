package spmvm.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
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
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.support.SystemFiles;
import spmvm.testing.Archives;
import spmvm.testing.Components;
import spmvm.testing.Finished;
import spmvm.testing.LoopbackServer;
import spmvm.testing.Run;

@Tag("slow")
class ScriptsIT {
    @TempDir
    Path folder;

    @Test
    void theSigmaSweepLeavesJsonAndAReport() throws IOException {
        Run.process(
                        folder,
                        Map.of(),
                        Run.ROOT.resolve("scripts/sweep-sigma.sh"),
                        "gen:band:n=500",
                        "--kernel",
                        "scalar",
                        Run.QUICK)
                .expect(0);
        assertThat(Run.resultsIn(folder.resolve("sweep-sigma.json"))).hasSize(10);
        assertThat(folder.resolve("sweep-sigma.html")).content(UTF_8).contains("spmvm report");
    }

    @Test
    void reproducingThePaperFetchesChecksAndReports() throws IOException {
        try (LoopbackServer server = new LoopbackServer()) {
            server.serve(
                    "/MM/Williams/cant.tar.gz",
                    Archives.tarGz("cant/cant.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 1\n"));
            server.serve(
                    "/MM/Mittelmann/rail4284.tar.gz",
                    Archives.tarGz(
                            "rail4284/rail4284.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 1\n"));
            Map<String, String> environment = Map.of(
                    "SPMVM_SUITESPARSE_URL",
                    server.url(),
                    "SPMVM_CACHE_DIR",
                    folder.resolve("cache").toString(),
                    "no_proxy",
                    "*");
            Path script = Run.ROOT.resolve("scripts/reproduce-paper.sh");
            Run run = Run.process(
                            folder,
                            environment,
                            script,
                            "--only",
                            "cant,pwtk,qcd5_4,rail4284",
                            "--",
                            "--kernel",
                            "scalar",
                            Run.QUICK)
                    .expect(1, "pwtk.tar.gz: the server answered 404", "QCD/conf5_4-8x8-05");
            assertThat(run.out())
                    .contains("cant\t2 (62451)\t1 (4007383)\t0.062 (0.90)", "DIFFERS", "the paper used another copy");
            assertThat(folder.resolve("results/paper/report.html")).exists();
            Path archive = Path.of(Run.process(environment, Run.LAUNCHER, "fetch", "Williams/cant")
                    .expect(0)
                    .json()
                    .at("/matrices/0/path")
                    .asText());
            assertThat(Run.process(
                                    folder,
                                    environment,
                                    script,
                                    "--from",
                                    archive.getParent(),
                                    "--only",
                                    "cant",
                                    "--",
                                    "--kernel",
                                    "scalar",
                                    Run.QUICK)
                            .expect(1, "already measured")
                            .out())
                    .contains("cant\t2 ");
            // The table is checked before the comparison, which an unknown option cuts short.
            assertThat(Run.process(folder, environment, script, "--synthetic", "--only", "Hamrle3", "--", "--stop")
                            .expect(2)
                            .out())
                    .contains("Hamrle3 (synthetic)\t1447360 (1447360)", "agrees");
            assertThat(server.requests).hasSize(4);
        }
    }

    private Path unpack() {
        Path archive = SystemFiles.list(Path.of("target").toAbsolutePath(), "spmvm-.*\\.tar\\.gz")
                .getLast();
        Path home = folder.resolve("any where");
        Run.process(
                        Map.of(),
                        "bash",
                        "-c",
                        "mkdir \"$1\" && tar xzf \"$0\" -C \"$1\" --strip-components 1",
                        archive,
                        home)
                .expect(0);
        return home;
    }

    @Test
    void thePackageMakesItsClassArchiveOnFirstUse() {
        Path home = unpack();
        Map<String, String> ownCache =
                Map.of("SPMVM_CACHE_DIR", folder.resolve("own cache").toString());
        List<Object> job = List.of(home.resolve("bin/spmvm"), "bench", "gen:band:n=500", "--min-time", 0.01);
        Run.process(folder, ownCache, job).expect(0);
        String flags = Run.process(folder, ownCache, job)
                .expect(0)
                .json()
                .at("/machine/jvmFlags")
                .toString();
        assertThat(SystemFiles.list(folder.resolve("own cache/classes"), ".*"))
                .singleElement()
                .satisfies(archive -> assertThat(flags).contains("SharedArchiveFile=" + archive));
    }

    @Test
    void thePackageRunsOnItsOwnOnBothBackEnds() {
        Components.openCl();
        Path home = unpack();
        List<Object> job = List.of("bench", "--matrix", "gen:stencil7:n=20", "--backend", "cpu,opencl");
        List<JsonNode> viaScript = Run.process(folder, Map.of(), home.resolve("bin/spmvm"), job, Run.QUICK)
                .expect(0)
                .results();
        List<JsonNode> viaJar = Run.process(
                        folder, Map.of(), Finished.java(), "-jar", home.resolve("lib/spmvm.jar"), job, Run.QUICK)
                .expect(0)
                .results();
        assertThat(viaScript)
                .extracting(record -> record.get("backend").asText() + " " + record.get("verified"))
                .containsExactly("cpu true", "opencl true");
        // Which of the vector kernels runs is measured, and so may differ.
        assertThat(List.of(viaJar.getFirst(), viaScript.getFirst()))
                .allSatisfy(
                        record -> assertThat(record.get("kernel").asText()).matches("sell-(loads|gather)-\\d+x\\d+"));
        assertThat(home.resolve("share/man/man1/spmvm.1"))
                .content()
                .contains(".SS spmvm tune", "\\-\\-threads\\-per\\-row");
        assertThat(home.resolve("docs/result.schema.json")).exists();
        assertThat(Run.process(
                                folder,
                                Map.of(),
                                home.resolve("bin/spmvm"),
                                "bench",
                                "gen:dense:n=9",
                                "--plugin",
                                home.resolve("examples/crs.c"),
                                "--format",
                                "crs",
                                Run.QUICK)
                        .expect(0)
                        .results())
                .hasSize(2)
                .allMatch(record -> record.get("verified").asBoolean());
        assertThat(Run.process(
                                Map.of(),
                                "bash",
                                "-c",
                                "source \"$0\"; COMP_WORDS=(spmvm bench --sig); COMP_CWORD=2; COMP_LINE='spmvm bench --sig'; _complete_spmvm; echo \"${COMPREPLY[@]}\"",
                                home.resolve("share/bash-completion/completions/spmvm"))
                        .out())
                .contains("--sigma");
    }

    @Test
    void aMovedBuildOpensEveryKindOfPackedFile() throws IOException {
        Run.process(Map.of(), "cp", "-a", "cli/target/spmvm", folder.resolve("moved"))
                .expect(0);
        Path files = Files.createDirectory(folder.resolve("files"));
        byte[] matrix = "%%MatrixMarket matrix array real general\n1 1\n2\n".getBytes(UTF_8);
        for (Map.Entry<String, String> kind :
                Map.of("xz", "xz", "zst", "zstd", "bz2", "bzip2", "gz", "gz").entrySet()) {
            Files.write(files.resolve("m.mtx." + kind.getKey()), Archives.compress(kind.getValue(), matrix));
        }
        assertThat(Run.process(Map.of(), folder.resolve("moved/bin/spmvm"), "info", files)
                        .expect(0)
                        .out()
                        .split("\"nnz\": 1,"))
                .hasSize(5);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theManualsSolverRunsOnTheKernelsJarAlone(boolean withTheWinner) throws IOException {
        List<String> listings = Pattern.compile("(?s)```java\n(.*?)```")
                .matcher(Files.readString(Run.ROOT.resolve("docs/library.md")))
                .results()
                .map(block -> block.group(1))
                .toList();
        String solver = listings.getFirst();
        if (withTheWinner) {
            solver = "import spmvm.format.*; import spmvm.kernel.*;"
                    + solver.replace(
                            "try (var cpu = new CpuBackend(); var a = cpu.prepare(SellMatrix.of(crs, 32, 256)))",
                            "var cpu = new CpuBackend();" + listings.getLast()
                                    + "try (cpu; var a = cpu.prepare(matrix, options))");
            assertThat(solver).contains("sell-packed");
        }
        Path source = Files.writeString(folder.resolve("Cg.java"), solver);
        Path jar = SystemFiles.list(unpack().resolve("lib"), "spmvm-kernels-[\\d.]+jar")
                .getFirst();
        Run run = Run.process(
                        Map.of(),
                        Finished.java(),
                        "--add-modules",
                        "jdk.incubator.vector",
                        "--enable-native-access=ALL-UNNAMED",
                        "-cp",
                        jar,
                        source)
                .expect(0);
        // Far from the ends, the solution of -x[i-1] + 4 x[i] - x[i+1] = 1 is one half.
        assertThat(Double.parseDouble(run.out().strip())).isCloseTo(0.5, within(1e-9));
    }

    @Test
    void theLauncherKnowsOlderSkylakesAndPals(@TempDir Path folder) throws IOException {
        String libraries = "source cli/src/package/lib/memory.sh; source cli/src/package/lib/processor.sh; ";
        for (int stepping : new int[] {4, 7}) {
            Path cpuinfo = Files.writeString(
                    folder.resolve("cpuinfo"),
                    "vendor_id\t: GenuineIntel\ncpu family\t: 6\nmodel\t\t: 85\nstepping\t: " + stepping
                            + "\nflags\t\t: avx2 avx512f\n\n");
            Run.process(Map.of(), "bash", "-c", libraries + "is_early_skylake \"$0\"", cpuinfo)
                    .expect(stepping == 4 ? 0 : 1);
        }
        assertThat(Run.process(
                                Map.of("PALS_LOCAL_SIZE", "8"),
                                "bash",
                                "-c",
                                libraries + "count_local_ranks; echo $local_ranks")
                        .out())
                .isEqualTo("8\n");
    }

    @Test
    void theScipyExampleReturnsTheRecords() {
        Run run = Run.process(
                        Map.of("PATH", Run.ROOT.resolve("scripts") + ":" + System.getenv("PATH")),
                        "/usr/bin/python3",
                        "examples/from_scipy.py",
                        Run.QUICK)
                .expect(0);
        assertThat(run.out().lines()).hasSize(2).allMatch(line -> line.matches("(crs|sell) 448800 .* GF/s"));
    }
}
