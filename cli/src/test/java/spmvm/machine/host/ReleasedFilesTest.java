package spmvm.machine.host;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.c.LibraryFolder;
import spmvm.cpu.c.Toolchain;
import spmvm.input.option.Options;
import spmvm.input.option.Settings;
import spmvm.machine.io.Json;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.UserCache;
import spmvm.results.store.DocumentReader;
import spmvm.support.SystemFiles;
import spmvm.testing.Components;
import spmvm.testing.Needs;
import spmvm.testing.Run;

/** What any release wrote opens with nothing lost. */
class ReleasedFilesTest {

    private static final Path RELEASES = Path.of("src/test/resources");

    private static void assertKept(JsonNode now, JsonNode then, String path) {
        if (then.isObject()) {
            then.properties()
                    .forEach(field ->
                            assertKept(now.path(field.getKey()), field.getValue(), path + "/" + field.getKey()));
        } else if (then.isArray()) {
            assertThat(now.size()).as(path).isEqualTo(then.size());
            IntStream.range(0, then.size()).forEach(i -> assertKept(now.path(i), then.get(i), path + "/" + i));
        } else {
            assertThat(now.toString()).as(path).isEqualTo(then.toString());
        }
    }

    private static JsonNode tree(Path file) throws IOException {
        return Json.read(Files.readAllBytes(file), JsonNode.class);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "results-v1.json",
                "release-0.2.0/tune.json",
                "release-0.3.0/tune.json",
                "release-0.3.0/bench.json",
                "release-0.4.0/tune.json",
                "release-0.4.0/bench.json"
            })
    void aResultFile(String name) throws IOException {
        Path file = RELEASES.resolve(name);
        assertKept(Json.tree(DocumentReader.read(file)), tree(file), "");
    }

    @ParameterizedTest
    @CsvSource({
        "0.1.0, bandwidth, spmvm.machine.host.MemoryProfile",
        "0.2.0, bandwidth, spmvm.machine.host.MemoryProfile",
        "0.3.0, bandwidth, spmvm.machine.host.MemoryProfile",
        "0.4.0, bandwidth, spmvm.machine.host.MemoryProfile",
        "0.4.0, latency, spmvm.machine.host.LoadTimings$Finding",
        "0.4.0, access, spmvm.cpu.jit.AccessCosts",
        "0.2.0, access, spmvm.cpu.jit.AccessCosts",
        "0.3.0, access, spmvm.cpu.jit.AccessCosts"
    })
    void theCachedFigures(String version, String kind, Class<?> type) throws IOException {
        Path file = SystemFiles.list(RELEASES.resolve("release-" + version).resolve(kind), ".*")
                .getFirst();
        Path folder = Files.createDirectories(UserCache.folder().resolve("released-" + kind));
        Files.copy(file, folder.resolve(file.getFileName()), StandardCopyOption.REPLACE_EXISTING);
        FigureCache.Cached<?> cached = new FigureCache("released-" + kind, Terminal.silent())
                .load(tree(file).get("key").asText(), type)
                .orElseThrow();
        assertKept(Json.tree(cached.figures()), tree(file).get("profile"), kind);
    }

    @Test
    void whatAnOldRecordWasAskedForIsRecovered() {
        Settings swept = DocumentReader.read(RELEASES.resolve("release-0.3.0/bench.json"))
                .results()
                .get(2)
                .settings();
        assertThat(swept.label()).isEqualTo("native sell-packed C=32 sigma=144 threads=1");
        assertThat(swept.asked())
                .isEqualTo(Map.of(Options.SIGMA, "all", Options.SCHEDULE, "auto", Options.PREFETCH, "auto"));
        Settings tuned = DocumentReader.read(RELEASES.resolve("release-0.3.0/tune.json"))
                .results()
                .getFirst()
                .settings();
        assertThat(tuned.askedFor(Options.BACKEND)).isEqualTo("cpu,native");
    }

    /** The file is made to name this machine, as it would if the release had run here. */
    @ParameterizedTest
    @ValueSource(strings = {"0.3.0", "0.4.0"})
    void aRunIsResumed(String version, @TempDir Path folder) throws IOException {
        Needs.command("cc");
        ObjectNode document = (ObjectNode) tree(RELEASES.resolve("release-" + version + "/bench.json"));
        document.set("machine", Json.tree(Host.describe()));
        document.get("results").forEach(record -> {
            ((ObjectNode) record).put("device", CpuBackend.processorName());
            record.withObject("/method").put("bandwidthGBs", 20.0).put("cacheBytes", 8 << 20);
        });
        Path file = Files.writeString(folder.resolve("bench.json"), document.toString());
        Run.inProcess(
                        List.of(
                                "bench gen:stencil5:n=12 --backend cpu,native --format sell-packed --sigma all --threads 1 --baseline crs"
                                        .split(" ")),
                        List.of("--min-time 0.004 --bandwidth 20 --cache-size 8M --resume -o".split(" ")),
                        file)
                .expect(0);
        assertKept(tree(file).get("results"), document.get("results"), "");
    }

    @Test
    void theJournalOfAKilledRunAddsItsRecords() throws IOException {
        Path release = RELEASES.resolve("release-0.4.0");
        JsonNode journalled =
                tree(SystemFiles.list(release, ".*journal").getFirst()).get("results");
        JsonNode read =
                Json.tree(DocumentReader.read(release.resolve("killed.json"))).get("results");

        assertThat(read).hasSize(3);
        assertKept(read.get(0), tree(release.resolve("killed.json")).at("/results/0"), "the file's");
        assertKept(read.get(1), journalled.get(0), "the journal's first");
        assertKept(read.get(2), journalled.get(1), "the journal's second");
    }

    @ParameterizedTest
    @ValueSource(strings = {"0.3.0", "0.4.0"})
    void theExportIsTheSameArrays(String version, @TempDir Path folder) throws IOException {
        Path export = folder.resolve("sell.npz");
        Run.inProcess("convert", "gen:band:n=40,k=3,width=8", "--format", "sell", "--C", 4, "--sigma", 8, "-o", export)
                .expect(0);
        try (ZipFile then = new ZipFile(
                        RELEASES.resolve("release-" + version + "/sell.npz").toFile());
                ZipFile now = new ZipFile(export.toFile())) {
            assertThat(then.size()).isEqualTo(7);
            for (ZipEntry array : Collections.list(then.entries())) {
                assertThat(now.getInputStream(now.getEntry(array.getName())))
                        .hasSameContentAs(then.getInputStream(array));
            }
        }
    }

    @Test
    void thePluginsOfEarlierReleasesRun() {
        Needs.command("cc");
        Components.openCl();
        Path release = RELEASES.resolve("release-0.3.0");
        assertThat(Run.inProcess(
                                "bench",
                                "gen:stencil5:n=12",
                                "--kernel",
                                "scalar",
                                "--plugin",
                                release.resolve("crs.c"),
                                "--plugin",
                                release.resolve("sell.cl"),
                                "--plugin",
                                RELEASES.resolve("release-0.4.0/sell.c"),
                                Run.QUICK)
                        .expect(0)
                        .results())
                .filteredOn(record ->
                        record.hasNonNull("plugin") && record.get("verified").asBoolean())
                .hasSize(3);
    }

    /** A library is planted under the name that 0.3.0 gave the loop of a source, so only that can have the symbol. */
    @Test
    void aCompiledLoopIsFoundUnderItsReleasedName(@TempDir Path folder) throws IOException, NoSuchAlgorithmException {
        Toolchain toolchain = Toolchain.find(Map.of("CC", Needs.command("gcc")));
        Path library = folder.resolve("planted.so");
        toolchain.run(List.of(
                "-shared",
                "-o",
                library.toString(),
                Files.writeString(folder.resolve("planted.c"), "int planted;").toString()));
        String key = String.join(
                "\n", "int other;", toolchain.command().toString(), toolchain.macros(), CpuBackend.processorName());
        MessageDigest sha = MessageDigest.getInstance("SHA-256");
        Files.move(
                library,
                folder.resolve(HexFormat.of().formatHex(sha.digest(key.getBytes(UTF_8)), 0, 12) + "-"
                        + HexFormat.of().formatHex(sha.digest(Files.readAllBytes(library)), 0, 12) + ".so"));
        assertThat(new LibraryFolder(folder, toolchain).load("int other;").has("planted"))
                .isTrue();
    }
}
