package spmvm.bench.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spmvm.input.option.Defines;
import spmvm.kernel.Operation;
import spmvm.machine.io.TempFolder;
import spmvm.support.UnavailableException;
import spmvm.testing.Components;
import spmvm.testing.Needs;
import spmvm.testing.Run;

/** Plug-ins on devices and with macros, and baselines that are formats or plug-ins. */
class RivalsTest {
    private static final Path EXAMPLES = Run.ROOT.resolve("examples");
    private static final Path DEVICE = Path.of("src/test/resources/plugins/device.c");

    @TempDir
    Path folder;

    @BeforeAll
    static void needsACompiler() {
        Needs.command("cc");
    }

    private static Run bench(Object... options) {
        return Run.inProcess(
                "bench", "gen:band:n=300", "--threads", 2, "--min-time", 0.01, "--alpha", "off", List.of(options));
    }

    private static List<String> fields(List<JsonNode> records, String pointer) {
        return records.stream().map(record -> record.at(pointer).asText()).toList();
    }

    @Test
    void theCopiesOfADeviceAreOutsideTheClock() {
        JsonNode record = bench("--format", "none", "--plugin", DEVICE, "--precision", "single", "--vectors", 3)
                .expect(0, "no roofline")
                .results()
                .getFirst();
        assertThat(record.get("verified").asBoolean()).isTrue();
        assertThat(record.get("device").asText()).isEqualTo("sleepy device");
        assertThat(record.get("threads").isNull()
                        && record.at("/roofline/gflops").isNull())
                .isTrue();
        assertThat(record.get("secondsPerProduct")
                                .valueStream()
                                .mapToDouble(JsonNode::asDouble)
                                .min()
                                .orElseThrow()
                        * record.get("productsPerSample").asInt())
                .as("a batch, beside the 30 ms of one copy")
                .isLessThan(0.03);
    }

    @Test
    void aDeviceThatIsNotWaitedForFails() {
        bench("--format", "none", "--plugin", DEVICE, "--define", "WAITS=0")
                .expect(1, "returned before its products were done");
    }

    @Test
    void macrosAreSweptAgainstAPluginAndAFormat() throws IOException {
        Path old = Files.copy(EXAMPLES.resolve("crs.c"), folder.resolve("Old.c"));
        Path csv = folder.resolve("r.csv");
        Path json = folder.resolve("r.json");
        List<Object> job = List.of(
                "--format",
                "none",
                "--plugin",
                EXAMPLES.resolve("sell.c"),
                "--define",
                "C=4..8",
                "--define",
                "SIGMA=64",
                "--baseline",
                old + ",jds",
                "--bandwidth",
                20,
                "--cache-size",
                "8M",
                "-o",
                json,
                "-o",
                csv);
        bench(job).expect(0);
        List<JsonNode> records = Run.resultsIn(json);
        assertThat(fields(records, "/backend")).containsExactly(old.toString(), "jds", "plugin", "plugin");
        assertThat(fields(records, "/defines/C")).containsExactly("", "", "4", "8");
        assertThat(records.getLast().get("speedups").findValuesAsText("over")).containsExactly(old.toString(), "jds");
        assertThat(records.get(2).get("storedBytes").asLong())
                .isLessThan(records.get(3).get("storedBytes").asLong());
        assertThat(Files.readString(csv)).contains("C=8 SIGMA=64");
        bench(job, "--resume").expect(0);
        assertThat(Run.resultsIn(json)).isEqualTo(records);
    }

    @Test
    void aBaselineThatCrashesCostsOnlyTheRatio() throws IOException {
        Path crashing = Files.writeString(
                folder.resolve("crash.c"),
                Files.readString(EXAMPLES.resolve("crs.c")).replace("y[row] += sum", "*(volatile int *) 8 = 1"));
        List<JsonNode> records = bench("--baseline", crashing, "--bandwidth", 20, "--cache-size", "8M")
                .expect(1, "no speed-up over")
                .results();
        assertThat(fields(records, "/status")).containsExactly("failed", "ok");
    }

    @Test
    void misusedOptionsAreRefused() {
        bench("--format", "none").expect(2, "nothing to measure");
        bench("--define", "A=1").expect(2, "needs a plug-in");
        bench("--plugin", DEVICE, "--define", "WAIT=1").expect(2, "no plug-in mentions WAIT");
        bench("--plugin", DEVICE, "--define", "WAITS").expect(2, "NAME=LIST");
        bench("--baseline", "petsc").expect(2, "a format or a plug-in's file");
    }

    @Test
    @Tag("slow")
    void tuneSearchesTheMacrosToo() {
        Run run = Run.inProcess(
                        "tune",
                        "gen:band:n=300",
                        "--budget",
                        0.3,
                        "--plugin",
                        EXAMPLES.resolve("sell.c"),
                        "--define",
                        "C=2,4",
                        Run.QUICK)
                .expect(0);
        assertThat(fields(run.results(), "/defines/C")).containsExactlyInAnyOrder("", "2", "4");
    }

    @Test
    @Tag("slow")
    void anOpenClKernelGetsMacrosAndSeveralVectors() throws IOException {
        Components.openCl();
        Path kernel = Files.writeString(folder.resolve("wide.cl"), """
        __kernel void spmvm_crs(int rows, __global const int *start, __global const int *columns,
                __global const VALUE *values, __global const REAL *x, __global REAL *y) {
            int row = get_global_id(0);
            for (int v = 0; row < rows && v < SPMVM_VECTORS; v++)
                for (int at = start[row]; at < start[row + 1]; at++)
                    y[row * SPMVM_VECTORS + v] += FACTOR * values[at] * x[columns[at] * SPMVM_VECTORS + v];
        }""");
        List<JsonNode> records = bench(
                        "--format",
                        "none",
                        "--plugin",
                        kernel,
                        "--define",
                        "FACTOR=1,2",
                        "--vectors",
                        3,
                        "--bandwidth",
                        20,
                        "--cache-size",
                        "8M")
                .expect(1)
                .results();
        assertThat(fields(records, "/status")).containsExactly("ok", "failed");
    }

    /** The stand-in for both compilers drops what only they understand, and builds the file as C. */
    @ParameterizedTest
    @CsvSource({"mine.cu, NVCC, the CUDA toolkit", "mine.hip, HIPCC, ROCm"})
    void sourcesForGpusGoToTheirOwnCompiler(String name, String variable, String remedy) throws IOException {
        Plugin plugin = Plugin.of(List.of(Files.copy(DEVICE, folder.resolve(name))), null)
                .getFirst();
        Path compiler = Files.writeString(folder.resolve("compiler"), """
        #!/bin/bash
        [[ $1 == --version ]] && exec echo V9.8.7
        words=("${@/#-arch=native/-O1}")
        exec cc -x c "${words[@]/#-Xcompiler/-O1}"
        """);
        assertThat(compiler.toFile().setExecutable(true)).isTrue();
        Function<String, Build> build = command -> Build.of(
                plugin,
                plugin.macros(Defines.NONE, Operation.PLAIN),
                () -> new TempFolder(folder, ""),
                Map.of(variable, command));
        assertThat(build.apply(compiler.toString()).codePath().orElseThrow())
                .contains(" 9.8.7: ", "-fPIC", "-DSPMVM_REAL=double");
        assertThatThrownBy(() -> build.apply("no-such-compiler"))
                .isInstanceOf(UnavailableException.class)
                .hasMessageContainingAll(remedy, variable);
    }

    @Test
    void aBaselineOnADeviceOutlastsAChangeOfThreads() {
        Components.openCl();
        String baselines = Run.ROOT.resolve("examples/sell.cl") + ",crs";

        assertThat(Run.inProcess("bench", "gen:band:n=300", "--baseline", baselines, "--threads", "1,2", Run.QUICK)
                        .expect(0)
                        .results())
                .allMatch(record -> record.get("status").asText().equals("ok"))
                .filteredOn(record -> !record.get("baseline").asBoolean())
                .extracting(record -> record.get("speedups").size())
                .containsExactly(2, 2);
    }

    /** The model of CUDA has a launch that fails, and says so only when it is asked. */
    @Test
    void theCudaExampleReportsALaunchThatFails() throws IOException {
        String model = """
        #include <cstddef>
        #define __global__
        enum cudaError_t { cudaSuccess, noImage, cudaMemcpyHostToDevice, cudaMemcpyDeviceToHost };
        struct cudaDeviceProp { char name[8]; };
        struct { int x; } blockIdx, blockDim, threadIdx;
        #define CALL(name) template <class... T> cudaError_t name(T...) { return cudaSuccess; }
        CALL(cudaMalloc) CALL(cudaMemcpy) CALL(cudaFree) CALL(cudaDeviceSynchronize) CALL(cudaGetDeviceCount)
        CALL(cudaGetDeviceProperties) CALL(__shfl_down_sync)
        cudaError_t cudaGetLastError() { return noImage; }
        const char *cudaGetErrorString(cudaError_t) { return "no kernel image"; }
        """;
        String example = Files.readString(Run.ROOT.resolve("examples/crs.cu")).replaceFirst("<<<.*>>>", "");
        Path source = Files.writeString(
                folder.resolve("model.cpp"), model + example + "int main() { matrix a = {}; spmvm_run(&a, 1); }\n");
        Run.process(Map.of(), Needs.command("c++"), "-DSPMVM_REAL=double", source, "-o", folder.resolve("model"))
                .expect(0);
        Run.process(Map.of(), folder.resolve("model")).expect(1, "no kernel image");
    }
}
