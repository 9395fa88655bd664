package spmvm.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.testing.Run;

/** No output may be an input. */
class InputsStayTest {
    private static final String EDGES = "1,2,5\n2,3,7\n3,1,4\n";

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "bench @in/edges.csv -o @in/edges.csv",
                "tune @in/edges.csv -o @in/../in/./edges.csv",
                "bench @in -o @in/edges.csv",
                "bench @in/edges.csv -o @soft.csv",
                "bench @in/edges.csv -o @hard.csv",
                "bench gen:dense:n=3 --x @hard.csv -o @in/edges.csv",
                "bench gen:dense:n=3 --plugin @out/spmvm.c --y-out @out/spmvm.c",
                "bench gen:dense:n=3 --baseline @out/spmvm.c --export @out",
                "bench gen:dense:n=3 -o @later.json --y-out @dangling"
            })
    void anOutputThatIsAnInputIsRefused(String command) throws IOException {
        Path edges =
                Files.writeString(Files.createDirectory(folder.resolve("in")).resolve("edges.csv"), EDGES);
        Path plugin =
                Files.writeString(Files.createDirectory(folder.resolve("out")).resolve("spmvm.c"), EDGES);
        Files.createSymbolicLink(folder.resolve("soft.csv"), edges);
        Files.createLink(folder.resolve("hard.csv"), edges);
        Files.createSymbolicLink(folder.resolve("dangling"), Path.of("later.json"));

        Run.inProcess(
                        Stream.of(command.split(" "))
                                .map(word -> word.replace("@", folder + "/"))
                                .toList(),
                        Run.QUICK)
                .expect(2, "would overwrite");

        assertThat(edges).hasContent(EDGES);
        assertThat(plugin).hasContent(EDGES);
    }

    @Test
    void aLinkToAFileThatIsNotThereYetIsWrittenThrough() throws IOException {
        Path link = Files.createSymbolicLink(folder.resolve("latest.json"), Path.of("run-7.json"));

        Run.inProcess("bench", "gen:dense:n=3", "-o", link, Run.QUICK).expect(0);

        assertThat(link).isSymbolicLink();
        assertThat(Run.resultsIn(folder.resolve("run-7.json"))).hasSize(1);
    }

    @Test
    void noOutputReplacesAFurtherPartOfAMatrix() throws IOException {
        Path first = Files.writeString(folder.resolve("A.00000"), "0 0 0 0\n0 0 2\n");
        Path second = Files.writeString(folder.resolve("A.00001"), "1 1 1 1\n1 1 3\n");
        Run.inProcess("bench", first, "--y-out", second, Run.QUICK).expect(2, "would overwrite");
    }

    @Test
    void aDashIsStandardOutputUnlessTheJsonGoesThere() throws IOException {
        Path log = Files.writeString(folder.resolve("log"), "earlier\n");
        Path edges = Files.writeString(folder.resolve("edges.csv"), EDGES);
        List<Object> appending = List.of("sh", "-c", "\"$@\" >> log", "sh", Run.ownJvm());
        Run.process(folder, Map.of(), appending, "convert", edges, "-o", "-").expect(0);
        assertThat(Files.readString(log)).startsWith("earlier\n%%MatrixMarket").endsWith("3 1 4.0\n");
        Run.inProcess("bench", edges, "--y-out", "-", Run.QUICK).expect(2, "the JSON goes to standard output");
        Run.inProcess("bench", edges, "--loops-out", "-", Run.QUICK).expect(2, "takes a folder");
        Run.process(folder, Map.of(), "sh", "-c", "\"$@\" < edges.csv", "sh", Run.ownJvm(), "bench", "-", "-o", edges)
                .expect(2, "would overwrite");
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("log", "edges.csv");
    }

    /** Mounting takes rights that a test may lack. */
    @Test
    void aMountedFileIsWrittenInPlace() throws IOException {
        Path outside = Files.writeString(folder.resolve("outside.mtx"), "old");
        Files.createFile(folder.resolve("inside.mtx"));
        List<String> mounted =
                List.of("unshare", "-Urm", "sh", "-c", "mount --bind outside.mtx inside.mtx && exec \"$@\"", "sh");
        Assumptions.assumeTrue(
                Run.process(folder, Map.of(), mounted, "true").status() == 0, "this user may not mount a file");
        Run.process(folder, Map.of(), mounted, Run.ownJvm(), "convert", "gen:dense:n=2", "-o", "inside.mtx")
                .expect(0);
        assertThat(Files.readString(outside)).contains("2 2 4");
    }

    @Test
    void aNameThatIsNotUtf8IsSaidToBeSo() {
        String making = "name=$(printf 'stra\\337e.csv'); echo 1,2 > $name; exec \"$@\" $name";
        Run.process(folder, Map.of("LC_ALL", "C.UTF-8"), "sh", "-c", making, "sh", Run.ownJvm(), "info")
                .expect(3, "Latin-1");
        Run.process(folder, Map.of(), "sh", "-c", "rm stra*").expect(0);
    }
}
