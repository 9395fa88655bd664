package spmvm.input.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.input.LoadedRows;
import spmvm.machine.io.InputException;
import spmvm.matrix.CrsMatrix;
import spmvm.testing.Archives;
import spmvm.testing.Run;

/** Text that could be read in two ways. A slash stands for a line's end. */
class GraphFilesTest {
    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text.replace('/', '\n') + "\n");
    }

    private LoadedRows load(String text, String settings) throws IOException {
        return new MatrixFile(
                        write("g", text).toString(),
                        Readers.options(settings == null ? List.of() : List.of(settings.split(","))))
                .load();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "5 2/1 2/4 5                                     |                | 5 2 2    | sizes=no",
                "5 2/1 2/4 5                                     | sizes=no       | 5 3 3    | count from 1",
                "9 7/1 2/4 5                                     |                | 9 3 3    | sizes=yes",
                "6 2/0 1 2.5/1 2 1                               |                | 6 2 3.5  | for the sizes",
                "3 3/2 3/1 3/1 2                                 |                | 3 6 6    |",
                "4 2/2/1 3/2/                                    |                | 4 4 4    |",
                "3 3/2 3/1 3/1 2                                 | kind=edges,sizes=no | 3 4 4 | count from 1",
                "% an UNDIRECTED graph/1 2/2 1/2 3/3 3           |                | 3 5 5    | undirected=no",
                "# Directed graph/# made from an undirected one/1 2 |             | 2 1 1    | count from 1",
                "1 2 3/2 3 4                                     | undirected     | 3 4 14   | weight=none",
                "1 2 3/2 3 4                                     | base=0,weight=none | 4 2 2 |",
                "1 2 1400000000/2 1 1500000000                   |                | 2 2 2    | looks like times",
                "from,to,year/1,2,1999/,,/2,1,2001 | | 2 2 2 | heading",
                "from,to,year/,,/1,2,1999/2,1,2001 | | 2 2 2 | heading",
                ",,/,,/,,/,,/,,/,,/1,2,5/2,1,3 | | 2 2 8 | taken for the weight",
                "1 2 7 8/2 1 7 9                                 | weight=4       | 2 2 17   | count from 1",
                "1.0e+00 2.0e+00 5.0e-01 # a remark              |                | 2 1 0.5  | taken for the weight",
                "# Nodes: 2 Edges: 1/1 4                         |                | 4 1 1    | count from 1",
                "# Nodes: 2 Edges: 1/1 2/2 2                     |                | 2 2 2    | declares 1 edges and has 2",
                "1 20000/7 1                                     |                | 20000 2 2 | renumber=yes",
                "7 9000000000000/9000000000000 5                 | renumber=yes   | 3 2 2    |",
                "% sym unweighted/2 3                            |                | 3 2 2    | mirrored",
                "p edge 4 2/e 1 2/e 2 1/e 3 1/e 1 3              |                | 4 4 4    | mirrored",
                "1 2                                             | variable=A     | 2 1 1    | variable does not apply"
            })
    void isReadAndTheDoubtIsSaid(String text, String settings, String sizeEntriesSum, String warning)
            throws IOException {
        LoadedRows loaded = load(text, settings);
        CrsMatrix matrix = loaded.matrix();
        assertThat(new double[] {
                    matrix.rows(), matrix.nnz(), Arrays.stream(matrix.values()).sum()
                })
                .containsExactly(Stream.of(sizeEntriesSum.split(" "))
                        .mapToDouble(Double::parseDouble)
                        .toArray());
        assertThat(String.join("; ", loaded.warnings())).matches(warning == null ? "" : ".*" + warning + ".*");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "# Nodes: 9 Edges: 5/1 2/2 3                     | 2 of 5 edges",
                "# undirected/# Nodes: 3 Edges: 3/1 2/2 1/2 3/3 2 | 2 of 3 edges",
                "# undirected/1 2 4/2 1 5                        | undirected=no",
                "4 4 3/1 2/2 3                                   | 2 of 3 edges",
                "1 2 0,5                                         | '0,5' is not a number",
                "1 2 3 4                                         | several readings fit",
                "from,to/NaN,2/1,2 | line 2: the vertex 'NaN'",
                ",2,5/1,2,5 | line 1: the vertex ''",
                "1 800000000                                     | renumber=yes",
                "p sp 2 1/a 1 3 1                                | declares 2 x 2",
                "4 4/2 3/1/1 4                                   | may be cut off",
                "Dear reader,/there is no matrix here.           | no known kind",
                "0.5 0.25/0.1 0.2                                | no known kind"
            })
    void isRefused(String text, String cause) {
        assertThatThrownBy(() -> load(text, null))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(cause)
                .hasMessageNotContaining("banner");
    }

    @Test
    void aFolderGivesWhatCanBeReadAndNamesTheRest() throws IOException {
        write("a.csv", "0,1");
        write("b.txt", "notes");
        write("c.edges", "# Nodes: 2 Edges: 2/0 1");
        Files.write(
                folder.resolve("d.tar.gz"),
                Archives.tarGz("d/README", "Text\n", "d/out.d", "% asym unweighted\n1 2\n"));
        Files.createDirectory(folder.resolve("e"));
        Run run = Run.inProcess("bench", folder, "--format", "crs", "--read", "undirected=yes,renumber=no", Run.QUICK)
                .expect(
                        0,
                        "passed over " + folder.resolve("b.txt"),
                        "c.edges: the file has 1 of 2",
                        "e: a folder without e.mtx");
        assertThat(run.results())
                .extracting(
                        result -> result.at("/matrix/source").asText(),
                        result -> result.at("/matrix/nnz").asInt())
                .containsExactly(
                        tuple(folder.resolve("a.csv") + " --read renumber=no,undirected=yes", 2),
                        tuple(folder.resolve("d.tar.gz") + " --read renumber=no,undirected=yes", 2));
    }

    @ParameterizedTest
    @ValueSource(strings = {"bench", "tune", "info", "convert"})
    void everyCommandListsAndChecksTheKeys(String command) {
        assertThat(Run.inProcess(command, "--help").expect(0).out()).contains("--read", "metis", "scalar=TYPE");
        List<String> words =
                command.equals("convert") ? List.of(command, "a", "-o", folder + "/b.mtx") : List.of(command, "a");
        Run.inProcess(words, "--read", "bass=1").expect(2, "no key 'bass'", "base, ");
        Run.inProcess(words, "--read", "base=2").expect(2, "base=0|1");
    }
}
