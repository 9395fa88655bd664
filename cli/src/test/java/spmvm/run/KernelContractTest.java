package spmvm.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.baseline.MklBackend;
import spmvm.cpu.CpuBackend;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Schedule;
import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permute;
import spmvm.matrix.Precision;
import spmvm.opencl.OpenClBackend;
import spmvm.testing.KernelCase;
import spmvm.testing.Matrices;
import spmvm.testing.Needs;

/** Every format on every back end, against products of the dense form. */
class KernelContractTest {
    private static final List<CrsMatrix> MATRICES = List.of(
            Matrices.mixed(1, 150, 150),
            Matrices.mixed(2, 150, 2500),
            Matrices.mixed(3, 150, 7),
            Matrices.of(new double[150][4], 4),
            Matrices.of(new double[0][0], 0),
            Matrices.of(new double[][] {{5}}, 1));

    static List<KernelCase> cpuCases() {
        return KernelCase.onCpu(Variant.SCALAR, Variant.VECTOR128, Variant.VECTOR256, Variant.VECTOR512);
    }

    static List<KernelCase> openClCases() {
        return KernelCase.onOpenCl(1, 2, 3, 4, 8, 16, 32);
    }

    @ParameterizedTest
    @MethodSource("cpuCases")
    void cpu(KernelCase kernel) {
        try (Backend backend = new CpuBackend()) {
            MATRICES.forEach(matrix -> kernel.assertContract(backend, matrix));
        }
    }

    @ParameterizedTest
    @MethodSource("openClCases")
    void openCl(KernelCase kernel) {
        Needs.openCl();
        try (Backend backend = new OpenClBackend(null)) {
            MATRICES.forEach(matrix -> kernel.assertContract(backend, matrix));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void mkl(boolean optimize) {
        Needs.mkl();
        CrsMatrix matrix = MATRICES.get(1);
        double[] y = new double[matrix.rows()];
        try (Kernel kernel = new MklBackend(optimize).prepare(matrix)) {
            kernel.setX(Matrices.defaultX(matrix.cols()));
            kernel.run(2);
            kernel.readY(y);
        }
        assertThat(y)
                .isEqualTo(Arrays.stream(Matrices.times(matrix, Matrices.defaultX(matrix.cols())))
                        .map(once -> 2 * once)
                        .toArray());
    }

    @Property(seed = "7", tries = 300)
    void anyShapeChunkWindowAndTeam(
            @ForAll long seed,
            @ForAll @IntRange(min = 1, max = 70) int chunkHeight,
            @ForAll @IntRange(min = 1, max = 300) int sigma,
            @ForAll @IntRange(min = 1, max = 7) int threads,
            @ForAll Schedule schedule,
            @ForAll Permute permute) {
        Random random = new Random(seed ^ ((long) chunkHeight << 20) ^ sigma);
        int rows = random.nextInt(260);
        CrsMatrix matrix = Matrices.mixed(
                random.nextLong(),
                rows,
                random.nextBoolean() ? rows : random.nextInt(random.nextBoolean() ? 300 : 5000));
        boolean packed = random.nextBoolean();
        Variant variant = List.of(Variant.VECTOR128, Variant.VECTOR256, Variant.VECTOR512, Variant.SCALAR)
                .get(random.nextInt(packed ? 3 : 4));
        KernelOptions options = KernelOptions.defaults()
                .withThreads(threads)
                .withSchedule(schedule)
                .withVariant(variant)
                .withPrecision(packed || random.nextBoolean() ? Precision.DOUBLE : Precision.SINGLE);
        try (Backend backend = new CpuBackend(List.of())) {
            new KernelCase(packed ? Format.SELL_PACKED : Format.SELL, chunkHeight, sigma, permute, options)
                    .assertContract(backend, matrix);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "VECTOR512, 32, sell-gather-512x4",
        "VECTOR512, 8, sell-streams-512x4",
        "VECTOR512, 4, sell-streams-256x4",
        "VECTOR256, 8, sell-gather-256x2",
        "VECTOR128, 7, sell-gather-128x3+scalar",
        "VECTOR512, 1, sell-scalar",
        "SCALAR, 32, sell-scalar"
    })
    void theNameSaysWhatRuns(Variant variant, int chunkHeight, String name) {
        KernelCase kernel =
                KernelCase.of(Format.SELL, chunkHeight, KernelOptions.defaults().withVariant(variant));
        try (Backend backend = new CpuBackend()) {
            assertThat(kernel.prepare(backend, MATRICES.getFirst()).name()).isEqualTo(name);
            kernel.assertContract(backend, MATRICES.getFirst());
        }
    }
}
