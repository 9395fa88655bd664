package spmvm.bench.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spmvm.bench.measure.Answers;
import spmvm.bench.measure.Verification;
import spmvm.cpu.CpuBackend;
import spmvm.format.Format;
import spmvm.input.file.MatrixFile;
import spmvm.input.file.VectorFile;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.Operation;
import spmvm.kernel.ReferenceProduct;
import spmvm.kernel.Variant;
import spmvm.machine.io.InputException;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.matrix.RowStatistics;
import spmvm.matrix.SellLayout;
import spmvm.matrix.SellMatrix;
import spmvm.matrix.Symmetry;
import spmvm.opencl.OpenClBackend;
import spmvm.support.SystemFiles;
import spmvm.testing.Components;
import spmvm.testing.Expected;
import spmvm.testing.KernelCase;
import spmvm.testing.Matrices;
import spmvm.testing.Needs;
import spmvm.testing.Run;

/** Public matrices and format samples, against answers from SciPy. */
class PublicFilesTest {
    @TestFactory
    Stream<DynamicTest> statisticsAgree() {
        return Stream.of("matrices", "format", "other-formats")
                .flatMap(folder -> Expected.in(folder).stream())
                .map(expected -> dynamicTest(expected.file().toString(), () -> {
                    CrsMatrix matrix = expected.load();
                    assertThat(List.of(matrix.rows(), matrix.cols(), matrix.nnz()))
                            .containsExactly(expected.rows(), expected.cols(), expected.nnz());
                    assertThat(RowStatistics.of(matrix).zeta()).isCloseTo(expected.zeta(), within(1e-9));
                    double[] betas = {
                        SellMatrix.of(matrix, 16, 1).beta(),
                        SellMatrix.of(matrix, 16, 256).beta(),
                        SellMatrix.of(matrix, 32, 256).beta()
                    };
                    assertThat(betas)
                            .containsExactly(
                                    expected.betas().stream()
                                            .mapToDouble(beta -> beta)
                                            .toArray(),
                                    within(1e-11));
                    ReferenceProduct reference = new ReferenceProduct(matrix, Matrices.defaultX(matrix.cols()));
                    expected.assertY(
                            IntStream.range(0, matrix.rows())
                                    .mapToDouble(reference::y)
                                    .toArray(),
                            Precision.DOUBLE,
                            "reference");
                }));
    }

    @TestFactory
    Stream<DynamicTest> everyCpuKernelAgrees() {
        return agreement(CpuBackend::new, KernelCase.onCpu(List.of(Operation.PLAIN, KernelCase.SINGLE), Variant.AUTO));
    }

    @TestFactory
    @Tag("slow")
    Stream<DynamicTest> everyOpenClKernelAgrees() {
        Components.openCl();
        return agreement(
                () -> new OpenClBackend(null),
                KernelCase.onOpenCl(1, 4, 32).stream()
                        .filter(each -> each.options().operation().isPlain())
                        .toList());
    }

    /** Each file gets every third kernel, so that each kernel meets four or five files. */
    private static Stream<DynamicTest> agreement(Supplier<Backend> backends, List<KernelCase> cases) {
        List<Expected> files = Expected.in("matrices");
        return files.stream()
                .map(expected -> dynamicTest(expected.file().toString(), () -> {
                    CrsMatrix matrix = expected.load();
                    boolean symmetric = Symmetry.findBreach(matrix).isEmpty();
                    try (Backend backend = backends.get()) {
                        for (KernelCase each : cases) {
                            if ((each.format().has(Format.Trait.SYMMETRIC) && !symmetric)
                                    || (cases.indexOf(each) + files.indexOf(expected)) % 3 != 0) {
                                continue;
                            }
                            if (each.format().chunkHeight() == Format.Parameter.ALL_ROWS
                                    && new SellLayout(matrix, matrix.rows(), 1).beta() < 0.05) {
                                continue;
                            }
                            try (Kernel kernel = each.prepare(backend, matrix)) {
                                Verification verification = Verification.of(
                                        kernel,
                                        Answers.of(
                                                matrix,
                                                each.options().operation(),
                                                Matrices.defaultX(matrix.cols()),
                                                UnaryOperator.identity()));
                                assertThat(verification.mismatch())
                                        .as("%s", each)
                                        .isEmpty();
                                expected.assertY(
                                        verification.y(),
                                        each.options().operation().valuePrecision(),
                                        each);
                            }
                        }
                    }
                }));
    }

    @ParameterizedTest
    @CsvSource({
        "matrices/HA.mtx, both triangles",
        "format/vector_array.mtx, a vector",
        "format/overflow/overflow_dim_gt_int64.mtx, out of range",
        "format/overflow/overflow_index_gt_int64.mtx, out of range",
        "format/overflow/overflow_value_gt_float64.mtx, beyond the range",
        "format/overflow/overflow_value_gt_float128.mtx, beyond the range",
        "format/overflow/overflow_value_gt_complex128.mtx, beyond the range"
    })
    void refusesWithTheCause(String file, String cause) {
        Run.inProcess("info", "--matrix", Needs.data(file)).expect(3, cause);
    }

    @Test
    void ellpackOfAnArrowIsRefusedWithItsSize() {
        Run.inProcess("bench", Run.QUICK, Needs.data("matrices/arrow.mtx"), "--format", "ellpack")
                .expect(4, "2,162,250,000");
    }

    @Test
    void refusesEveryInvalidFileAsAMatrixAndAsAVector() {
        assertThat(SystemFiles.list(Needs.data("format/invalid"), ".*"))
                .isNotEmpty()
                .allSatisfy(file -> {
                    Run.inProcess("info", "--matrix", file).expect(3, file + ": line ");
                    assertThatThrownBy(() -> VectorFile.read(file.toString(), 4, 1, false))
                            .isInstanceOf(InputException.class)
                            .hasMessageContaining(": line ");
                });
    }

    @Test
    void readsVectorsAndLargeIntegers() {
        assertThat(SystemFiles.list(Needs.data("format"), "vector_.*"))
                .isNotEmpty()
                .allSatisfy(file -> assertThat(
                                VectorFile.read(file.toString(), 4, 1, false).as(Operation.PLAIN))
                        .containsExactly(101, 202, 0, 404));
        assertThat(new MatrixFile(Needs.data("format/overflow/overflow_value_gt_int64.mtx")
                                .toString())
                        .load()
                        .matrix()
                        .values())
                .containsExactly(1, 2147483648.0, 19223372036854775808.0);
        assertThat(new MatrixFile(Needs.data("format/overflow/overflow_index_gt_int8.mtx")
                                .toString())
                        .load()
                        .matrix()
                        .rowLength(299))
                .isEqualTo(1);
    }

    /** Each line of the table has a file, flags, the sums of y's real and imaginary parts, and its norm. */
    @TestFactory
    @Tag("slow")
    Stream<DynamicTest> blockComplexAndTransposedProductsAgree(@TempDir Path folder) throws IOException {
        Components.openCl();
        Path y = folder.resolve("y.mtx");
        return Files.readAllLines(Needs.data("operations.tsv")).stream()
                .skip(1)
                .map(line -> line.split("\t"))
                .flatMap(cells -> (Math.floorMod(Arrays.hashCode(cells), 2) == 0
                                ? Stream.of("cpu sell", "opencl crs")
                                : Stream.of("cpu crs", "opencl sell"))
                        .map(kernel -> dynamicTest(cells[0] + " " + cells[1] + " " + kernel, () -> {
                            Run.inProcess(
                                            "bench",
                                            Run.QUICK,
                                            "--alpha",
                                            "off",
                                            Needs.data("matrices").resolve(cells[0]),
                                            List.of(cells[1].split(" ")),
                                            "--backend",
                                            kernel.split(" ")[0],
                                            "--format",
                                            kernel.split(" ")[1],
                                            "--y-out",
                                            y)
                                    .expect(0);
                            double[] values = Run.vectorIn(y);
                            int parts = cells[1].contains("complex") ? 2 : 1;
                            double norm = Double.parseDouble(cells[4]);
                            assertThat(Math.sqrt(Arrays.stream(values)
                                            .map(value -> value * value)
                                            .sum()))
                                    .isCloseTo(norm, within(1e-10 * norm));
                            for (int part = 0; part < parts; part++) {
                                double sum = Double.parseDouble(cells[2 + part]);
                                assertThat(IntStream.iterate(part, i -> i < values.length, i -> i + parts)
                                                .mapToDouble(i -> values[i])
                                                .sum())
                                        .isCloseTo(sum, within(1e-10 * (Math.abs(sum) + norm)));
                            }
                        })));
    }
}
