package spmvm.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spmvm.support.Lists;
import spmvm.testing.Components;
import spmvm.testing.Needs;
import spmvm.testing.Run;

/** {@code --end-to-end}, {@code --values} and {@code --export}, as a solver's developer uses them. */
class SolverExportTest {
    private static final String SYMMETRIC = "gen:mesh:n=7,dof=2";
    private static final List<String> QUICK = Lists.concat(Run.QUICK, List.of("--alpha", "off"));

    @TempDir
    Path folder;

    /** A chain of springs whose nodes are numbered at random, so that RCM has much to do. */
    private Path shuffledChain() throws IOException {
        List<Integer> names =
                new ArrayList<>(IntStream.rangeClosed(1, 300).boxed().toList());
        Collections.shuffle(names, new Random(1));
        StringBuilder text = new StringBuilder("%%MatrixMarket matrix coordinate real symmetric\n300 300 599\n");
        for (int node = 0; node < 300; node++) {
            int own = names.get(node);
            text.append(own + " " + own + " " + (3 + own % 5) + "\n");
            if (node > 0) {
                text.append(Math.max(own, names.get(node - 1)) + " " + Math.min(own, names.get(node - 1)) + " -1\n");
            }
        }
        return Files.writeString(folder.resolve("chain.mtx"), text);
    }

    @Test
    void endToEndEveryKindOfKernelGivesYInTheFilesNumbering() throws IOException {
        Components.openCl();
        Components.mkl();
        Path matrix = shuffledChain();
        Run.inProcess("bench", matrix, "--format", "crs", "--y-out", folder.resolve("plain.mtx"), QUICK)
                .expect(0);

        List<JsonNode> records = Run.process(
                        Map.of(),
                        Run.ownJvm("--add-modules=jdk.incubator.vector", "--enable-native-access=ALL-UNNAMED"),
                        List.of(
                                "bench",
                                matrix,
                                "--end-to-end",
                                "--reorder",
                                "rcm,none",
                                "--backend",
                                "native,cpu,opencl"),
                        List.of("--baseline", "mkl,rsb", "--plugin", "examples/crs.c", "--threads", 2),
                        List.of("--y-out", folder.resolve("whole.mtx"), QUICK))
                .expect(0)
                .results();

        assertThat(records).hasSize(12).allSatisfy(record -> {
            assertThat(record.get("endToEnd").asBoolean()).isTrue();
            assertThat(record.get("verified").asBoolean()).isTrue();
            assertThat(record.get("speedups")).hasSize(record.get("baseline").asBoolean() ? 0 : 2);
        });
        assertThat(Run.vectorIn(folder.resolve("whole.mtx"))).isEqualTo(Run.vectorIn(folder.resolve("plain.mtx")));
    }

    @Test
    void endToEndIsOtherWork() {
        Path inPlace = folder.resolve("in-place.json");
        Path whole = folder.resolve("whole.json");
        Run.inProcess("bench", SYMMETRIC, "-o", inPlace, QUICK).expect(0);
        Run.inProcess("bench", SYMMETRIC, "--end-to-end", "-o", whole, QUICK).expect(0);

        assertThat(Run.inProcess("compare", inPlace, whole, "--fail-on-missing").status())
                .isNotZero();
    }

    @Test
    void changingValuesGetFullPlaces() {
        Function<String, JsonNode> packed = rule -> Run.inProcess(
                        "bench",
                        "gen:stencil5:n=40,values=constant",
                        "--format",
                        "sell-packed",
                        "--values",
                        rule,
                        QUICK)
                .expect(0)
                .results()
                .getFirst();
        JsonNode changing = packed.apply("changing");

        assertThat(changing.get("values").asText()).isEqualTo("changing");
        assertThat(changing.get("storedBytes").asLong())
                .isGreaterThan(8 * changing.at("/matrix/nnz").asLong());
        assertThat(packed.apply("fixed").get("storedBytes").asLong())
                .isLessThan(4 * changing.at("/matrix/nnz").asLong());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            bench --sigma 1,64        | takes one configuration, and there are 2
            bench --format none --baseline crs | takes one configuration, and there are 0
            bench gen:dense:n=5       | takes one matrix
            bench --forks 2           | --forks
            bench --backend opencl    | takes --backend native
            tune --precision complex  | takes one real vector
            tune --precision mixed    | takes one real vector
            tune --vectors 4          | takes one real vector
            tune --random-values      | would fix the random values
            """)
    void whatCannotBeExportedIsRefusedAtOnce(String words, String reason) {
        Run run = Run.inProcess(List.of(words.split(" ")), SYMMETRIC, "--export", folder.resolve("out"))
                .expect(2, reason);

        assertThat(run.err()).startsWith("error: --export").doesNotContain("[1/");
        assertThat(folder.resolve("out")).doesNotExist();
    }

    @Test
    void tuneSaysWhatItsPayOffLeavesOut() {
        Run.inProcess("tune", SYMMETRIC, "--budget", 0.1, QUICK).expect(0, "leaves the permuting of x and y out");
    }

    @Test
    void sciPySolvesWithTheTunersWinnerAndGivesItNewValues() throws IOException {
        Path matrix = shuffledChain();
        Path export = folder.resolve("a folder");
        Run tuned = Run.inProcess(
                        "tune",
                        matrix,
                        "--export",
                        export,
                        "--values",
                        "changing",
                        "--reorder",
                        "rcm",
                        "--budget",
                        1,
                        QUICK)
                .expect(0, "exported the kernel to " + export);
        assertThat(tuned.results().getFirst().get("backend").asText()).isEqualTo("native");
        assertThat(tuned.json().at("/tuning/command").asText())
                .contains("--end-to-end", "--values changing", "--reorder rcm");
        assertThat(export.toFile().list()).containsExactlyInAnyOrder("spmvm.h", "spmvm.c", "matrix.bin");
        Run.process(
                        export,
                        Map.of(),
                        Needs.command("gcc"),
                        "-O2",
                        "-fopenmp",
                        "-fPIC",
                        "-shared",
                        "spmvm.c",
                        "-o",
                        "spmvm.so")
                .expect(0);
        String script = """
                import sys, numpy as np, scipy.io
                from scipy_operator import ExportedMatrix
                a, exported = scipy.io.mmread(sys.argv[1]).tocsr(), ExportedMatrix(sys.argv[2])
                a.sort_indices()
                x = np.arange(300.0) % 17
                assert (exported @ x == a @ x).all()
                a.data = a.data**2 + 1
                exported.set_values(a.data)
                assert (exported @ x == a @ x).all()
                """;

        Run.process(Map.of("PYTHONPATH", "examples"), "/usr/bin/python3", "-Bc", script, matrix, export)
                .expect(0);
        String solved = Run.process(Map.of(), "/usr/bin/python3", "examples/scipy_operator.py", export)
                .expect(0)
                .out();
        assertThat(Double.parseDouble(solved.replace("residual", ""))).isLessThan(1e-4);
    }

    @Tag("slow")
    @Test
    void anExportRunsAsAPlugInAndInPetsc() throws IOException {
        Needs.that(
                Run.process(Map.of(), Needs.command("pkg-config"), "--exists", "PETSc")
                                .status()
                        == 0,
                "PETSc");
        Path chain = folder.resolve("chain.npz");
        Path matrix = folder.resolve("chain.petsc");
        Path export = folder.resolve("fast");
        Run.inProcess("convert", shuffledChain(), "-o", chain).expect(0);
        Run.process(Map.of(), "scripts/assemble-matrix", "definite", matrix, chain)
                .expect(0);
        Run.inProcess("bench", matrix, "--format", "sell-symmetric", "--reorder", "rcm", "--export", export, QUICK)
                .expect(0);

        List<JsonNode> plugin = Run.process(
                        Map.of("SPMVM_MATRIX", export + "/matrix.bin", "SPMVM_CFLAGS", "-I " + export),
                        Run.ownJvm("--add-modules=jdk.incubator.vector", "--enable-native-access=ALL-UNNAMED"),
                        List.of(
                                "bench",
                                matrix,
                                "--end-to-end",
                                "--format",
                                "none",
                                "--plugin",
                                "examples/export_plugin.c",
                                QUICK))
                .expect(0)
                .results();
        assertThat(plugin)
                .singleElement()
                .matches(record -> record.get("verified").asBoolean());

        String script = """
                mpicc -O2 -Wall -Werror -fopenmp -I fast "$0" fast/spmvm.c $(pkg-config --cflags --libs PETSc) -lm -o petsc_cg
                ./petsc_cg -matrix chain.petsc -export fast/matrix.bin
                """;
        List<String[]> solves = Run.process(
                        folder,
                        Map.of("OMPI_MCA_btl", "self", "OMPI_MCA_ess_singleton_isolated", "1"),
                        "bash",
                        "-ec",
                        script,
                        Run.ROOT.resolve("examples/petsc_cg.c"))
                .expect(0)
                .out()
                .lines()
                .map(line -> line.split(" +"))
                .toList();
        assertThat(solves).extracting(words -> words[0]).containsExactly("aij", "spmvm");
        assertThat(Integer.parseInt(solves.getLast()[3]))
                .isGreaterThan(5)
                .isCloseTo(Integer.parseInt(solves.getFirst()[3]), within(1));
        assertThat(Double.parseDouble(solves.getLast()[6])).isLessThan(1e-7);
    }
}
