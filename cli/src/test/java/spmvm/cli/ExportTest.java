package spmvm.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spmvm.input.market.MarketWriter;
import spmvm.matrix.CrsMatrix;
import spmvm.testing.Matrices;
import spmvm.testing.Needs;
import spmvm.testing.Run;

/** The exported SELL-C-σ arrays, as the manual's NumPy and the example in C multiply them. */
class ExportTest {
    private static final CrsMatrix MATRIX = Matrices.mixed(5, 203, 150);

    @TempDir
    Path folder;

    private void export(int chunkHeight, String sigma) throws IOException {
        MarketWriter.writeMatrix(folder.resolve("a.mtx"), MATRIX, "");
        Run.inProcess(
                        "convert",
                        folder.resolve("a.mtx"),
                        "--format",
                        "sell",
                        "--C",
                        chunkHeight,
                        "--sigma",
                        sigma,
                        "-o",
                        folder.resolve("a.npz"))
                .expect(0);
    }

    private void assertPrintsTheProduct(Object... command) {
        double[] y = Run.process(folder, Map.of(), command)
                .expect(0)
                .out()
                .lines()
                .mapToDouble(Double::parseDouble)
                .toArray();
        assertThat(y).containsExactly(Matrices.times(MATRIX, Matrices.defaultX(MATRIX.cols())), within(1e-10));
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "8, 32", "32, all"})
    void theExampleMultipliesIt(int chunkHeight, String sigma) throws IOException {
        export(chunkHeight, sigma);
        Run.process(folder, Map.of(), Needs.command("cc"), Run.ROOT.resolve("examples/exported.c"), "-o", "exported")
                .expect(0);
        assertPrintsTheProduct(folder.resolve("exported"), "a.npz");
    }

    @Test
    void theManualsNumPyMultipliesIt() throws IOException {
        Needs.that(
                Run.process(Map.of(), "bash", "-c", "/usr/bin/python3 -c 'import numpy'")
                                .status()
                        == 0,
                "NumPy (Debian: python3-numpy)");
        export(8, "32");
        String manual = Files.readString(Run.ROOT.resolve("docs/library.md"))
                .split("```python\n")[1]
                .split("```")[0];
        assertPrintsTheProduct("/usr/bin/python3", "-c", manual + "print(*y, sep='\\n')");
    }

    @Test
    void refusesWhatItCannotWrite() {
        Run.inProcess("convert", "gen:dense:n=3", "--format", "sell", "-o", folder.resolve("a.mtx"))
                .expect(2, ".npz");
        Run.inProcess("convert", "gen:dense:n=3", "--C", 4, "-o", folder.resolve("a.npz"))
                .expect(2, "--format sell");
    }
}
