package spmvm.bench.baseline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import spmvm.bench.backend.Devices;
import spmvm.bench.backend.Provider;
import spmvm.bench.backend.Providers;
import spmvm.cpu.Affinity;
import spmvm.format.Formats;
import spmvm.input.option.Feature;
import spmvm.input.option.Request;
import spmvm.kernel.Choices;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.machine.host.Host;
import spmvm.machine.io.Terminal;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Symmetry;
import spmvm.support.SystemFiles;
import spmvm.testing.Components;
import spmvm.testing.KernelCase;
import spmvm.testing.Matrices;
import spmvm.testing.Run;

class LibrariesTest {
    static Stream<Arguments> libraries() {
        return Providers.BASELINES.stream()
                .filter(provider -> provider.features(Formats.CRS).contains(Feature.SYMMETRIC_MODE))
                .flatMap(provider -> KernelCase.OPERATIONS.stream()
                        .filter(operation -> !operation.mixed())
                        .map(operation -> Arguments.of(provider, operation)));
    }

    @ParameterizedTest
    @MethodSource("libraries")
    void everyLibraryComputesEveryOperation(Provider provider, Operation operation) {
        Components.mkl();
        Components.rsb();
        for (CrsMatrix real : List.of(Matrices.mixed(2, 150, 400), Matrices.symmetric(Matrices.mixed(1, 50, 50), 3))) {
            CrsMatrix matrix = Matrices.withImaginaryParts(real);
            double[] x = Matrices.randomX(matrix.cols() * operation.width());
            double[] y = operation.newVectors(matrix.rows());
            try (Devices run = new Devices(Request.DEFAULTS, Host.describe(), List.of(), Terminal.silent());
                    Kernel kernel = run.of(provider)
                            .backend()
                            .prepare(matrix, KernelOptions.defaults().withOperation(operation))) {
                kernel.setX(x);
                kernel.run(2);
                kernel.readY(y);
            }
            assertThat(y)
                    .containsExactly(
                            Arrays.stream(Matrices.times(matrix, x, operation))
                                    .map(once -> 2 * once)
                                    .toArray(),
                            within(0.0));
        }
    }

    @Test
    void theSymmetricModesTakeOneTriangle() {
        Components.mkl();
        Components.rsb();
        CrsMatrix matrix = Matrices.symmetric(Matrices.mixed(1, 50, 50), 3);
        double[] x = Matrices.randomX(150);
        double[] y = new double[150];
        for (SparseLibrary library : List.of(new Mkl(false), new Mkl(true), new Rsb())) {
            try (Kernel kernel = new LibraryKernel(
                    library,
                    Symmetry.lowerTriangle(matrix),
                    KernelOptions.defaults(),
                    Choices.NONE.with(Choices.TRIANGLE, true),
                    0)) {
                kernel.multiply(x, y);
                assertThat(y).as(kernel.name()).containsExactly(Matrices.times(matrix, x), within(0.0));
            }
        }
        assertThat(new Mkl(false).codePath()).isPresent();
        assertThat(new Mkl(false).warnings().isEmpty())
                .isEqualTo(!new Mkl(false).codePath().orElseThrow().equals("def"));
    }

    private static List<Path> threads() {
        return SystemFiles.list(Path.of("/proc/self/task"), "\\d+");
    }

    private static String status(Path thread, String field) {
        return SystemFiles.read(thread.resolve("status"))
                .orElse("")
                .lines()
                .filter(line -> line.startsWith(field + ":"))
                .findFirst()
                .orElse("")
                .replaceFirst(".*:\\s*", "");
    }

    @Test
    void mklsSecondThreadIsPinnedToTheSecondCpuAndSleepsBetweenBatches() throws InterruptedException {
        Components.mkl();
        List<Integer> cpus = Affinity.allowedCpus();
        Assumptions.assumeTrue(cpus.size() > 1, "needs two CPUs");
        Path self = Path.of("/proc/thread-self");
        String wholeMask = status(self, "Cpus_allowed_list");
        try (Kernel kernel = new LibraryBackend(new Mkl(false))
                .prepare(
                        Components.generated("gen:stencil27:n=30"),
                        KernelOptions.defaults().withThreads(2))) {
            kernel.run(20);
            assertThat(status(self, "Cpus_allowed_list")).isEqualTo(wholeMask);
            Thread.sleep(50); // OpenMP's own default would still be spinning.
            List<Path> pinned = threads().stream()
                    .filter(thread -> !status(thread, "Name").startsWith("spmvm-team")
                            && status(thread, "Cpus_allowed_list")
                                    .equals(cpus.get(1).toString()))
                    .toList();
            assertThat(pinned)
                    .isNotEmpty()
                    .allSatisfy(thread -> assertThat(status(thread, "State")).contains("sleeping"));
        }
    }

    @Test
    void whatALibraryMapsIsFoundAndJudgedByItsThreadsNodes() {
        assertThat(OwnMemory.added(
                        List.of(new OwnMemory.Range(10, 20), new OwnMemory.Range(30, 40)),
                        List.of(new OwnMemory.Range(0, 35), new OwnMemory.Range(50, 60))))
                .containsExactly(new OwnMemory.Range(0, 10), new OwnMemory.Range(20, 30), new OwnMemory.Range(50, 60));
        assertThat(OwnMemory.isLopsided(new int[] {0, 0, 0, 1}, new int[] {0, 1}))
                .isTrue();
        assertThat(OwnMemory.isLopsided(new int[] {0, 0, 0, 1}, new int[] {0, 0, 1}))
                .isFalse();
    }

    @Test
    void aTeamOfAnotherSizeOrWithoutPinningIsNamed() {
        assertThat(ThreadWatch.difference(List.of(List.of(5)), List.of(4, 5))).isEmpty();
        assertThat(ThreadWatch.difference(List.of(), List.of(4, 5)).orElseThrow())
                .contains("1 thread in place of 2");
        assertThat(ThreadWatch.difference(List.of(List.of(4, 5)), List.of(4, 5)).orElseThrow())
                .contains("not pinned");
    }

    @Test
    void aLibraryThatRunsOnFewerThreadsIsSeenTo() {
        Components.mkl();
        SparseLibrary mkl = new Mkl(false);
        SparseLibrary serial = new SparseLibrary() {
            @Override
            public String name() {
                return "serial";
            }

            @Override
            public OpenMp threads() {
                return mkl.threads();
            }

            @Override
            public Call prepare(NativeOperands operands, int threads) {
                Call call = mkl.prepare(operands, 1);
                return new Call(
                        call.name(), MethodHandles.constant(int.class, 0), false, call.select(), null, call.release());
            }
        };
        try (Kernel kernel = new LibraryKernel(
                serial,
                Components.generated("gen:stencil27:n=30"),
                KernelOptions.defaults().withThreads(2),
                Choices.NONE,
                0)) {
            assertThat(kernel.warnings()).singleElement().asString().contains("1 thread in place of 2");
        }
    }

    /** conda-forge's libiomp5.so is a link to LLVM's runtime, which has another name. */
    @Test
    @Tag("slow")
    void mklsOpenMpMayBeALinkToALibraryOfAnotherName(@TempDir Path folder) throws IOException {
        Components.mkl();
        Path mkl = Path.of(System.getenv("MKLROOT"));
        for (Path library : SystemFiles.list(mkl, "libmkl.*")) {
            Files.createSymbolicLink(folder.resolve(library.getFileName()), library);
        }
        // The copy gets another name within, so that neither usual name finds it.
        String runtime = Files.readString(mkl.resolve("libiomp5.so"), StandardCharsets.ISO_8859_1)
                .replace("\0libiomp5.so\0", "\0libXomp5.so\0");
        Files.createSymbolicLink(
                folder.resolve("libiomp5.so"),
                Files.writeString(folder.resolve("libXomp5.so"), runtime, StandardCharsets.ISO_8859_1));
        Run run = Run.process(
                Map.of("MKLROOT", folder.toString()),
                Run.ownJvm(),
                "bench",
                "gen:band:n=20000",
                "--format",
                "none",
                "--baseline",
                "mkl",
                "--threads",
                2,
                "--alpha",
                "off",
                Run.QUICK);
        assertThat(run.expect(0).err()).doesNotContain("not like for like");
    }
}
