package spmvm.bench.plugin;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import spmvm.input.option.Defines;
import spmvm.machine.io.TempFolder;
import spmvm.testing.Components;
import spmvm.testing.Needs;
import spmvm.testing.Run;

class PluginTest {
    private static final Path EXAMPLES = Run.ROOT.resolve("examples");
    private static final String MATRIX = "gen:band:n=300";
    private static final String LOOP = "const matrix a = *(matrix *) state;";

    @TempDir
    Path folder;

    @BeforeAll
    static void needsACompiler() {
        Needs.command("cc");
    }

    /** The example, with one piece of its text replaced. */
    private Path changed(String name, String piece, String replacement) throws IOException {
        String example = Files.readString(EXAMPLES.resolve("crs.c"));
        assertThat(example).contains(piece);
        return Files.writeString(folder.resolve(name), "#include <stdio.h>\n" + example.replace(piece, replacement));
    }

    private static Run bench(Object... options) {
        return Run.inProcess(
                "bench", MATRIX, "--format", "crs", "--kernel", "scalar", "--threads", 2, Run.QUICK, List.of(options));
    }

    private static JsonNode recordOf(String plugin, List<JsonNode> records) {
        return records.stream()
                .filter(record -> record.get("plugin").asText().equals(plugin))
                .findFirst()
                .orElseThrow();
    }

    @Test
    void aBrokenPluginCostsItsOwnRecordAlone() throws IOException {
        Run run = bench(
                        "--plugin", changed("wrong.c", "y[row] += sum", "y[row] += row == 7 ? 0 : sum"),
                        "--plugin", changed("crash.c", LOOP, LOOP + "puts(\"last words\"); *(volatile int *) 8 = 1;"),
                        "--plugin", changed("exit.c", LOOP, LOOP + "static int calls; if (++calls == 5) exit(0);"),
                        "--plugin", changed("print.c", LOOP, LOOP + "puts(\"{ noise\");"),
                        "--plugin", changed("decline.c", "return a;", "return NULL;"))
                .expect(1, "last words", "{ noise");
        List<JsonNode> records = run.results();
        Map.of(
                        "wrong.c",
                        "row",
                        "crash.c",
                        "crashed with SIGSEGV",
                        "exit.c",
                        "exited with status 0",
                        "decline.c",
                        "declines")
                .forEach((plugin, cause) -> {
                    JsonNode record = recordOf(plugin, records);
                    assertThat(record.get("status").asText())
                            .isEqualTo(plugin.equals("decline.c") ? "skipped" : "failed");
                    assertThat(record.get("reason").asText()).contains(cause);
                    assertThat(record.get("gflops").isNull()).isTrue();
                });
        assertThat(List.of("print.c", "null"))
                .allSatisfy(plugin -> assertThat(
                                recordOf(plugin, records).get("gflops").asDouble())
                        .isPositive());
    }

    @Test
    void aHangIsStoppedAndLeavesNoProcess() throws IOException {
        List<JsonNode> records = bench(
                        "--plugin",
                        changed("hang.c", LOOP, LOOP + "for (volatile int i = 1; i;) {}"),
                        "--plugin-timeout",
                        2)
                .expect(1)
                .results();
        assertThat(recordOf("hang.c", records).get("reason").asText()).contains("hung");
        assertThat(recordOf("null", records).get("status").asText()).isEqualTo("ok");
        assertThat(ProcessHandle.current().children())
                .noneMatch(child -> child.info().commandLine().orElse("").contains("PluginHost"));
    }

    @Test
    void whatCannotRunIsRefusedBeforeAnyMeasurement() throws IOException {
        bench("--plugin", changed("typo.c", "return a;", "return mistyped;")).expect(3, "typo.c", "mistyped");
        bench("--plugin", changed("short.c", "spmvm_release", "other")).expect(3, "spmvm_release");
        bench("--plugin", folder.resolve("absent.c")).expect(3, "no such file");
        bench("--plugin", "mine.f90").expect(2, ".c, .cpp, .so or .cl");
    }

    @Test
    @Tag("slow")
    void resumeAndCompareNoticeAChangedFile() throws IOException {
        Path results = folder.resolve("new.json");
        List<Object> job = List.of("--plugin", changed("mine.c", LOOP, LOOP), "--output", results);
        bench(job).expect(0);
        Path before = Files.copy(results, folder.resolve("old.json"));
        List<JsonNode> old = Run.resultsIn(before);
        changed("mine.c", "schedule(static)", "schedule(static, 16)");
        bench(job, "--resume").expect(0);
        List<JsonNode> now = Run.resultsIn(results);
        assertThat(now).hasSize(3).startsWith(old.toArray(JsonNode[]::new));
        assertThat(now.getLast().get("pluginDigest"))
                .isNotEqualTo(recordOf("mine.c", old).get("pluginDigest"));
        assertThat(Run.inProcess("compare", before, results).err()).contains("mine.c has changed");
    }

    @Test
    @Tag("slow")
    void tuneRacesALibraryWithItsOwnNameAndSize() throws IOException {
        Path source = changed("named.c", "void spmvm_release", """
                const char *spmvm_name(void) { return "my kernel"; }
                long long spmvm_bytes(void *state) { return 12345; }
                void spmvm_release""");
        Path library = folder.resolve("named.so");
        Run.process(Map.of(), "cc", "-shared", "-fPIC", "-O2", "-fopenmp", source, "-o", library)
                .expect(0);
        JsonNode record = recordOf(
                "named.so",
                bench("--plugin", library, "--baseline", "crs").expect(0).results());
        assertThat(record.get("kernel").asText()).isEqualTo("my kernel");
        assertThat(record.get("storedBytes").asLong()).isEqualTo(12345);
        assertThat(record.at("/speedup/value").asDouble()).isPositive();
        assertThat(Run.inProcess("tune", MATRIX, "--plugin", library, "--budget", 1, Run.QUICK)
                        .expect(0)
                        .json()
                        .get("tuning")
                        .toString())
                .contains("named.so");
    }

    @Test
    @Tag("slow")
    void theLibraryExamplesAreRight() {
        Needs.that(
                Files.exists(Path.of("/usr/include/eigen3")) && Files.exists(Path.of("/usr/include/viennacl")),
                "Eigen and ViennaCL (Debian: libeigen3-dev libviennacl-dev)");
        assertThat(bench("--plugin", EXAMPLES.resolve("eigen.cpp"), "--plugin", EXAMPLES.resolve("viennacl.cpp"))
                        .expect(0)
                        .results())
                .hasSize(3)
                .allMatch(record -> record.get("verified").asBoolean());
    }

    @Test
    void anOpenClKernelTakesOurSellArrays() throws IOException {
        Components.openCl();
        Path wrong = Files.writeString(
                folder.resolve("wrong.cl"),
                Files.readString(EXAMPLES.resolve("sell.cl")).replace("left > 0", "left > 1"));
        List<JsonNode> records = bench(
                        "--plugin", EXAMPLES.resolve("sell.cl"), "--plugin", wrong, "--C", 4, "--sigma", 64)
                .expect(1)
                .results();
        assertThat(recordOf("sell.cl", records).get("verified").asBoolean()).isTrue();
        assertThat(recordOf("sell.cl", records).get("C").asInt()).isEqualTo(4);
        assertThat(recordOf("wrong.cl", records).get("gflops").isNull()).isTrue();
    }

    @Test
    void aPluginThatSkipsOrReplaysWorkIsCaught() throws IOException {
        String replay =
                "static double kept[300]; static int calls; if (calls++ > 200) { for (int i = 0; i < 300; i++) y[i] += kept[i]; return; }"
                        + "for (int i = 0; i < 300; i++) { kept[i] = 0; for (int at = a.row_start[i]; at < a.row_start[i + 1]; at++) kept[i] += TERM(at); }";
        List<JsonNode> records = bench(
                        "--plugin",
                        changed("skip.c", LOOP, LOOP + "static int calls; if (++calls > 200 && calls % 2) return;"),
                        "--plugin",
                        changed("replay.c", LOOP, LOOP + replay))
                .expect(1)
                .results();
        assertThat(List.of("skip.c", "replay.c"))
                .allSatisfy(name -> assertThat(
                                recordOf(name, records).get("verified").asBoolean())
                        .isFalse());
    }

    @Test
    @Tag("slow")
    void aCrashInOneForkFailsTheRecord() throws IOException {
        Path marker = Files.createFile(folder.resolve("marker"));
        Path once = changed("once.c", LOOP, LOOP + "if (remove(\"" + marker + "\") == 0) *(volatile int *) 8 = 1;");
        JsonNode record = recordOf(
                "once.c", bench("--plugin", once, "--forks", 3).expect(1).results());
        assertThat(record.get("reason").asText()).contains("SIGSEGV", "fork 1");
    }

    @Test
    void whateverChangesTheCodeChangesTheDigest() throws IOException {
        Path header = Files.writeString(
                Files.createDirectory(folder.resolve("system")).resolve("own.h"), "#define N 1\n");
        Path source = Files.writeString(
                folder.resolve("a.c"), "#include <own.h>\nint g(void); int f(void) { return N + g(); }\n");
        Path kernel = Files.writeString(header.resolveSibling("a.cl"), "#include \"own.h\"\n");
        Path object = folder.resolve("g.o");
        Map<String, String> environment =
                new HashMap<>(Map.of("CFLAGS", "-isystem " + header.getParent(), "LDFLAGS", object.toString()));
        Function<Path, String> digest = file -> Build.of(
                        Plugin.of(List.of(file), null).getFirst(),
                        Defines.NONE,
                        () -> new TempFolder(folder, ""),
                        environment)
                .digest();
        Set<String> seen = new HashSet<>();
        for (int value : new int[] {1, 2}) {
            Path other = Files.writeString(folder.resolve("g.c"), "int g(void) { return " + value + "; }");
            Run.process(Map.of(), "cc", "-fPIC", "-c", other, "-o", object).expect(0);
            assertThat(seen.add(digest.apply(source))).isTrue();
        }
        assertThat(seen).contains(digest.apply(source));
        seen.add(digest.apply(kernel));
        Files.writeString(header, "#define N 2\n");
        assertThat(List.of(seen.add(digest.apply(source)), seen.add(digest.apply(kernel))))
                .containsOnly(true);
        environment.put("SPMVM_CFLAGS", "-O1");
        assertThat(seen).doesNotContain(digest.apply(source));
    }

    @Test
    @Tag("slow")
    void aForkThatDiesIsReportedWithWhatItPrinted() throws IOException {
        Path marker = Files.createFile(folder.resolve("marker"));
        Path once = changed(
                "once.c",
                LOOP,
                LOOP + "extern int getppid(void), kill(int, int); if (remove(\"" + marker
                        + "\") == 0) kill(getppid(), 9);");
        bench("--plugin", once, "--forks", 2)
                .expect(1, "process 1 ended with status 137, after it printed:", "  [2/2]");
    }
}
