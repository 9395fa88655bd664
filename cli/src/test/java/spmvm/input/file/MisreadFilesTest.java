package spmvm.input.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import spmvm.matrix.CrsMatrix;
import spmvm.testing.Needs;
import spmvm.testing.Run;

/** Holds the public files that were once misread against the table that comes with them. */
class MisreadFilesTest {
    private static final Pattern RIGHT = Pattern.compile("(\\d+) × (\\d+), (\\d+), (−?[\\d.]+)");
    private static final Map<String, String> SETTINGS = Map.of(
            "big-ids.txt", "renumber=yes", "single-complex.bin", "scalar=single-complex", "K-and-M.mat", "variable=M");

    @Test
    void everyRowHolds() throws IOException {
        Path folder = Needs.data("misread");
        int checked = 0;
        for (String row : Files.readAllLines(folder.resolve("README.md")).stream()
                .filter(line -> line.startsWith("| `"))
                .toList()) {
            String[] cells = row.split("\\|");
            var answers = RIGHT.matcher(cells[3]).results().toList();
            String[] names = cells[1].replaceAll("[` ]", "").split(",");
            for (int i = 0; i < names.length && !answers.isEmpty(); i++, checked++) {
                var right = answers.get(Math.min(i, answers.size() - 1));
                CrsMatrix matrix = new MatrixFile(
                                folder.resolve(names[i]).toString(),
                                Readers.options(Stream.ofNullable(SETTINGS.get(names[i]))
                                        .toList()))
                        .load()
                        .matrix();
                assertThat(new double[] {
                            matrix.rows(),
                            matrix.cols(),
                            matrix.nnz(),
                            Arrays.stream(matrix.values()).sum()
                        })
                        .as(names[i])
                        .containsExactly(
                                IntStream.rangeClosed(1, 4)
                                        .mapToDouble(group -> Double.parseDouble(
                                                right.group(group).replace('−', '-')))
                                        .toArray(),
                                within(1e-5));
            }
        }
        assertThat(checked).isGreaterThan(30);
        Run.inProcess("info", folder.resolve("snap-cut.txt")).expect(3, "3 of 6 edges");
        Run.inProcess("info", folder.resolve("big-ids.txt")).expect(3, "--read renumber=yes");
        Run.inProcess("info", folder.resolve("single-complex.bin")).expect(0, "scalar=single-complex");
        assertThat(Run.inProcess("info", folder.resolve("folder")).expect(0).err())
                .doesNotContain("passed over");
    }
}
