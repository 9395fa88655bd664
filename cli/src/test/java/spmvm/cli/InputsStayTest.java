package spmvm.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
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
}
