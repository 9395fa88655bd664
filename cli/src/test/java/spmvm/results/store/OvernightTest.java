package spmvm.results.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import spmvm.input.option.Options;
import spmvm.input.option.Settings;
import spmvm.machine.io.Json;
import spmvm.machine.io.Terminal;
import spmvm.results.records.Document;
import spmvm.results.records.Outcome;
import spmvm.results.records.Result;
import spmvm.testing.Finished;
import spmvm.testing.Run;

/** Long runs save each record at a constant cost, and lose none. */
class OvernightTest {
    private static final Document STORED = DocumentReader.read(Path.of("src/test/resources/results-v1.json"));
    private static final List<Object> QUICK = List.of("--format", "crs", "--threads", 1, "--alpha", "off", Run.QUICK);

    @TempDir
    Path folder;

    private static Document withRecords(int count) {
        Result model = STORED.results().getFirst();
        return STORED.with(
                IntStream.range(0, count)
                        .mapToObj(i -> Result.without(
                                model.matrix(),
                                Settings.NONE.with(Options.SIGMA, i),
                                Outcome.notRun(Outcome.Status.SKIPPED, "a test"),
                                model.method(),
                                model.origin()))
                        .toList(),
                List.of(),
                null);
    }

    private static Outputs outputs(Path... files) {
        return new Outputs(List.of(files), new PrintWriter(Writer.nullWriter()), Terminal.silent());
    }

    @Test
    void rewritesGrowRareAndTheJournalHasTheRest() throws IOException {
        Path json = folder.resolve("r.json");
        Path csv = folder.resolve("r.csv");
        Outputs outputs = outputs(json, csv);
        Set<Long> sizes = new HashSet<>();
        for (int count = 1; count <= 200; count++) {
            outputs.update(withRecords(count));
            sizes.add(Files.size(json));
        }
        assertThat(sizes.stream().mapToLong(Long::longValue).sum()).isLessThan(5 * Files.size(json));
        assertThat(DocumentReader.readWithoutJournals(json).results()).hasSizeLessThan(200);
        assertThat(Files.readAllLines(csv)).hasSize(201);
        Files.writeString(Journal.beside(json).getFirst(), "{\"schemaVers", StandardOpenOption.APPEND);
        assertThat(DocumentReader.read(json).results())
                .isEqualTo(withRecords(200).results());
        outputs.finish(withRecords(200), true);
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("r.json", "r.csv");
    }

    @Test
    void aFreshRunDropsTheJournalOfADeadOneAndAResumedRunKeepsItsRecords() throws IOException {
        Path json = folder.resolve("r.json");
        for (boolean resumes : new boolean[] {true, false}) {
            Files.writeString(json, Json.pretty(withRecords(2)));
            Files.writeString(folder.resolve("r.json.0123abcd.journal"), Json.compact(withRecords(5)) + "\n");
            (resumes ? outputs(json).resuming(STORED.machine()) : outputs(json)).finish(withRecords(1), true);
            assertThat(DocumentReader.read(json).results()).hasSize(resumes ? 5 : 1);
            assertThat(folder.toFile().list()).containsExactly("r.json");
        }
    }

    private Path matrices(int count) throws IOException {
        Path matrices = Files.createDirectory(folder.resolve("matrices"));
        for (int i = 0; i < count; i++) {
            Files.writeString(matrices.resolve("m" + i + ".txt"), "1 1\n2 " + (i + 2) + "\n");
        }
        return matrices;
    }

    @Test
    void resumingLoadsOnlyWhatHasChanged() throws IOException {
        Path matrices = matrices(4);
        Path json = folder.resolve("r.json");
        List<Object> job = List.of("bench", matrices, "--exclude", "m[3-9].*", QUICK, "-o", json, "--resume");
        Run.inProcess(job).expect(0, "(2 matrices done, 1 left)");
        // A load would show that this fingerprint is wrong.
        String fingerprint =
                Run.resultsIn(json).getFirst().at("/matrix/fingerprint").asText();
        Files.writeString(json, Files.readString(json).replace(fingerprint, "0123456789abcdef"));
        Path changed = matrices.resolve("m1.txt");
        FileTime modified = Files.getLastModifiedTime(changed);
        Files.setLastModifiedTime(Files.writeString(changed, "1 2\n2 3\n"), modified);
        Run.inProcess(job).expect(0);
        assertThat(Run.resultsIn(json))
                .extracting(record -> record.at("/matrix/name").asText())
                .containsExactly("m0.txt", "m1.txt", "m2.txt", "m1.txt");
    }

    @Test
    @Tag("slow")
    void aKillAtAnyMomentLosesAtMostTheConfigurationInHand() throws Exception {
        Path json = folder.resolve("r.json");
        List<String> command = Finished.flatten(Run.ownJvm(), "bench", matrices(70), QUICK, "-o", json, "--resume");
        Random random = new Random(5);
        for (int begun = 15; begun < 65; begun += 8 + random.nextInt(8)) {
            Process run = new ProcessBuilder(command).start();
            String mark = "[" + begun + "/";
            assertThat(run.errorReader().lines().anyMatch(line -> line.startsWith(mark)))
                    .isTrue();
            Thread.sleep(random.nextInt(150));
            run.destroyForcibly().waitFor();
            assertThat(DocumentReader.read(json).results()).hasSizeGreaterThanOrEqualTo(begun - 1);
        }
        Run.process(Map.of(), command).expect(0);
        assertThat(Run.resultsIn(json))
                .extracting(record -> record.at("/matrix/name").asText())
                .hasSize(70)
                .doesNotHaveDuplicates();
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("r.json", "matrices");
    }
}
