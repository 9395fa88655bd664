package spmvm.bench.plugin;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spmvm.support.SystemFiles;
import spmvm.testing.Needs;
import spmvm.testing.Run;

/** Builds the baseline against NVIDIA's own headers and stubs, and runs it on a test double. */
@Tag("slow")
class CusparseTest {
    @TempDir
    static Path folder;

    private static Path stubs;

    @BeforeAll
    static void buildTheDouble() throws IOException {
        String root = System.getenv().getOrDefault("SPMVM_TEST_CUDA", "");
        Needs.that(!root.isEmpty(), "CUDA's headers in SPMVM_TEST_CUDA (scripts/install-cuda-stubs)");
        stubs = Path.of(root, "targets/x86_64-linux");
        Path home = Files.createDirectories(folder.resolve("double/lib")).getParent();
        Files.createSymbolicLink(home.resolve("include"), stubs.resolve("include"));
        Run.process(
                        Map.of(),
                        "cc",
                        "-shared",
                        "-fPIC",
                        "-O2",
                        "-Wall",
                        "-Werror",
                        "-isystem",
                        stubs.resolve("include"),
                        "cli/src/test/resources/plugins/fake_cuda.c",
                        "-o",
                        home.resolve("lib/libcusparse.so"))
                .expect(0);
        Files.createSymbolicLink(home.resolve("lib/libcuda.so"), Path.of("libcusparse.so"));
    }

    private static Run bench(Map<String, String> environment, Object... options) {
        return Run.process(
                environment,
                Run.ownJvm(),
                "bench",
                "gen:band:n=300",
                "--format",
                "none",
                "--baseline",
                "cusparse",
                "--alpha",
                "off",
                Run.QUICK,
                List.of(options));
    }

    private static Map<String, String> onTheDouble(String mode) {
        return Map.of("CUDA_HOME", folder.resolve("double").toString(), "FAKE_CUDA", mode, "CFLAGS", "-Wall -Werror");
    }

    @ParameterizedTest
    @CsvSource({"3, single, 1, SpMV-csr-alg2", "5, double, 1, SpMV-sell-32", "12, double, 4, SpMM-csr-alg3"})
    void keepsTheFastestMethod(int algorithm, String precision, int vectors, String kernel) {
        List<JsonNode> records = bench(
                        onTheDouble("fast=" + algorithm),
                        "--format",
                        "crs",
                        "--precision",
                        precision,
                        "--vectors",
                        vectors)
                .expect(0, "runs on Test double and this kernel on")
                .results();
        assertThat(records).hasSize(2).allMatch(record -> record.get("verified").asBoolean());
        assertThat(records.getLast().at("/speedup/over").asText()).isEqualTo("cusparse");
        assertThat(records.getLast().at("/speedup/kernel").asText()).contains(kernel);
    }

    @ParameterizedTest
    @CsvSource({"no-gpu, 4, there is no GPU", "no-memory, 4, memory is too small", "lost, 1, cuCtxSynchronize() failed"
    })
    void aFaultIsNamed(String fault, int status, String words) {
        bench(onTheDouble(fault)).expect(status, words);
    }

    @Test
    void saysWhichPartIsMissing() throws IOException {
        bench(Map.of("CUDA_HOME", folder.toString())).expect(4, "CUDA is missing", "CUDA_HOME");
        Path home = Files.createDirectories(folder.resolve("real/lib")).getParent();
        Files.createSymbolicLink(home.resolve("include"), stubs.resolve("include"));
        Files.createSymbolicLink(home.resolve("lib/stubs"), stubs.resolve("lib/stubs"));
        Files.createSymbolicLink(home.resolve("lib/libcusparse.so.12"), stubs.resolve("lib/stubs/libcusparse.so"));
        Assumptions.assumeFalse(Files.exists(Path.of("/dev/nvidiactl")), "this machine has NVIDIA's driver");
        bench(Map.of("CUDA_HOME", home.toString())).expect(4, "driver (libcuda.so.1) is missing");
        Files.createSymbolicLink(home.resolve("lib/libcuda.so.1"), stubs.resolve("lib/stubs/libcuda.so"));
        bench(Map.of("CUDA_HOME", home.toString())).expect(4, "there is no GPU that CUDA can use");
    }

    @Test
    void theHpcSdkKeepsCusparseApartFromCuda() throws IOException {
        Path sdk = folder.resolve("hpc_sdk/25.3");
        Path cuda = Files.createDirectories(sdk.resolve("cuda/12.8/include"));
        Path math = Files.createDirectories(sdk.resolve("math_libs/12.8/include"));
        for (Path header : SystemFiles.list(stubs.resolve("include"), ".*")) {
            Files.createSymbolicLink(
                    (header.getFileName().toString().startsWith("cusparse") ? math : cuda)
                            .resolve(header.getFileName()),
                    header);
        }
        Files.createSymbolicLink(math.resolveSibling("lib64"), folder.resolve("double/lib"));
        Path compilers = Files.createDirectories(sdk.resolve("compilers/bin"));
        Files.createSymbolicLink(compilers.resolve("nvcc"), Path.of("/bin/true"));
        for (Map<String, String> environment : List.of(
                Map.of("CUDA_HOME", cuda.getParent().toString()),
                Map.of("PATH", compilers + ":" + System.getenv("PATH")))) {
            assertThat(bench(environment)
                            .expect(0)
                            .results()
                            .getFirst()
                            .get("verified")
                            .asBoolean())
                    .isTrue();
        }
    }

    /** The model of CUDA 11.2.0 is today's header with its version and the older names. */
    @Test
    void theFirstCuda112HasOtherNamesForItsMethods() throws IOException {
        Path include = Files.createDirectories(folder.resolve("old/include"));
        Files.createSymbolicLink(include.resolveSibling("lib"), folder.resolve("double/lib"));
        Files.writeString(
                include.resolve("cusparse.h"),
                Files.readString(stubs.resolve("include/cusparse.h"))
                                .replace("CUSPARSE_SPMV_CSR_ALG", "CUSPARSE_CSRMV_ALG")
                        + "\n#undef CUDA_VERSION\n#define CUDA_VERSION 11020\n");
        bench(Map.of(
                        "CUDA_HOME",
                        include.getParent().toString(),
                        "C_INCLUDE_PATH",
                        stubs.resolve("include").toString()))
                .expect(0);
    }
}
