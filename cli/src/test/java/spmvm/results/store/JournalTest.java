package spmvm.results.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import spmvm.machine.io.AtomicFile;
import spmvm.machine.io.FileLocks;
import spmvm.machine.io.Json;
import spmvm.machine.io.ProcessMark;
import spmvm.results.records.Document;
import spmvm.support.SystemFiles;
import spmvm.testing.Finished;
import spmvm.testing.Needs;
import spmvm.testing.Run;

/** A journal belongs to one result file, and no record comes or goes without a word. */
class JournalTest {
    private static final List<Object> QUICK = List.of("--threads", 1, "--alpha", "off", Run.QUICK);
    private static final Document STORED = DocumentReader.read(Path.of("src/test/resources/results-v1.json"));

    @TempDir
    Path folder;

    private Path json;

    @BeforeEach
    void nameTheOutput() {
        json = folder.resolve("r.json");
    }

    private Run bench(Object... words) {
        return Run.inProcess("bench", "gen:dense:n=8", QUICK, "-o", json, List.of(words));
    }

    /** Leaves what a run would that was killed after three records: one in the file, and two in its journal. */
    private Path killedRun(String owner) throws IOException {
        bench("--C", "1,2,4").expect(0);
        Document whole = DocumentReader.read(json);
        IntFunction<Document> part = i -> whole.with(List.of(whole.results().get(i)), List.of(), null);
        Files.writeString(json, Json.pretty(part.apply(0)));
        return Files.writeString(
                folder.resolve("r.json." + owner + "0123abcd.journal"),
                Json.compact(part.apply(1)) + "\n" + Json.compact(part.apply(2)) + "\n");
    }

    @Test
    void aJournalIsNotAddedToAnotherRunsFile() throws IOException {
        Path journal = killedRun("");
        Run.inProcess("report", json, "-o", folder.resolve("a.md")).expect(0, "taking in the 2 records");
        Files.writeString(json, Json.pretty(STORED));
        Run.inProcess("report", json, "-o", folder.resolve("a.md")).expect(0, journal + " alone");
        assertThat(DocumentReader.read(json).results()).isEqualTo(STORED.results());
        bench().expect(0, journal + " alone");
        assertThat(Run.resultsIn(json)).hasSize(1);
        assertThat(DocumentReader.read(journal).results()).hasSize(2);
    }

    @Test
    void resumingAfterTheFileWasDeletedKeepsTheJournalsRecords() throws IOException {
        killedRun("");
        Files.delete(json);
        bench("--C", "8", "--resume").expect(0, "taking in the 2 records");
        assertThat(Run.resultsIn(json))
                .extracting(record -> record.get("C").asInt())
                .containsExactly(2, 4, 8);
        assertThat(folder.toFile().list()).containsExactly("r.json");
    }

    @Test
    void aLineOfGarbageCostsOnlyItself() throws IOException {
        Path journal = killedRun("");
        Files.writeString(journal, Files.readString(journal).replaceFirst("\n", "\n\0\0{]\n"));
        Run.inProcess("report", json, "-o", folder.resolve("a.md")).expect(0, "line 2 is damaged");
        assertThat(DocumentReader.read(json).results()).hasSize(3);
    }

    @Test
    void theJournalOfALiveProcessOrOfAnotherNodeIsNeverDeleted() throws IOException {
        for (String owner : List.of(ProcessMark.OWN, "00000000-999999999")) {
            Path journal = killedRun(owner + "-");
            bench("--resume").expect(0);
            assertThat(Run.resultsIn(json)).hasSize(4);
            assertThat(Files.deleteIfExists(journal)).isTrue();
        }
    }

    @Test
    void resumingMeasuresAgainOnceXHasChanged() throws IOException {
        Path x = Files.writeString(folder.resolve("x.txt"), "1\n".repeat(8));
        bench("--x", x).expect(0);
        bench("--x", x, "--resume").expect(0, "already measured");
        Files.writeString(x, "2\n".repeat(8));
        assertThat(bench("--x", x, "--resume").expect(0).err()).doesNotContain("already measured");
    }

    /** Adds one to the number in a file, fifteen times. */
    static class Counter {
        public static void main(String[] arguments) {
            Path file = Path.of(arguments[0]);
            for (int i = 0; i < 15; i++) {
                FileLocks.holding(file, _ -> {
                    int count = Integer.parseInt(SystemFiles.read(file).orElseThrow());
                    LockSupport.parkNanos(20_000_000);
                    AtomicFile.writeText(file, Integer.toString(count + 1));
                });
            }
        }
    }

    /** The model of a file system whose locks are local to each node grants every lock. */
    @Test
    void processesTakeTurnsWhereTheSystemsLocksDoNothing() throws IOException {
        Path source = Files.writeString(
                folder.resolve("locks.c"),
                "int fcntl(void) { return 0; }\nint fcntl64(void) { return 0; }\nint flock(void) { return 0; }\n");
        Path library = folder.resolve("locks.so");
        Run.process(Map.of(), Needs.command("cc"), "-shared", "-fPIC", source, "-o", library)
                .expect(0);
        Path count = Files.writeString(folder.resolve("count"), "0");
        Run.process(
                        Map.of("LD_PRELOAD", library.toString()),
                        "sh",
                        "-c",
                        "\"$@\" & \"$@\"; wait",
                        "sh",
                        Finished.javaCommand(Counter.class),
                        count)
                .expect(0);
        assertThat(count).hasContent("30");
    }
}
