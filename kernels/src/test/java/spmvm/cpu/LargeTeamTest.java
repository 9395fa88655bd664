package spmvm.cpu;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.format.Format;
import spmvm.format.Formats;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Schedule;
import spmvm.kernel.WorkPlan;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.matrix.SparseMatrix;
import spmvm.testing.KernelCase;
import spmvm.testing.Matrices;

/** Every format on 256 threads. */
class LargeTeamTest {

    private static final KernelOptions OPTIONS = KernelOptions.defaults().withThreads(256);
    private static final int ROWS = 1_000_000;

    /** Symmetric, with values that follow from the place. */
    private static CrsMatrix matrix(int rows, IntFunction<IntStream> columns) {
        CrsMatrix matrix = Matrices.byRule(rows, rows, true, columns);
        for (int row = 0; row < rows; row++) {
            for (int entry = matrix.rowStart()[row]; entry < matrix.rowStart()[row + 1]; entry++) {
                matrix.values()[entry] = 1 + (row + matrix.columns()[entry]) % 7;
            }
        }
        return matrix;
    }

    /** A chain, with wider couplings in its first fifth. */
    private static final CrsMatrix UNEVEN = matrix(
            ROWS,
            row -> IntStream.of(-1, 0, 1, -70, 70)
                    .map(step -> row + step)
                    .filter(column -> Math.abs(column - row) < 2 || Math.max(row, column) < ROWS / 5));

    private static void check(Format format, CrsMatrix matrix, BiConsumer<Kernel, SparseMatrix> figures) {
        KernelCase kernel = KernelCase.of(format, 32, OPTIONS);
        SparseMatrix converted = kernel.convert(matrix);
        double[] x = Matrices.randomX(matrix.cols());
        double[] y = new double[matrix.rows()];
        try (Backend backend = new CpuBackend();
                Kernel prepared = backend.prepare(converted, kernel.options())) {
            prepared.multiply(x, y);
            assertThat(Arrays.mismatch(y, Matrices.times(matrix, x)))
                    .as("the first wrong row")
                    .isEqualTo(-1);
            figures.accept(prepared, converted);
        }
    }

    static List<Format> formats() {
        return Formats.ALL;
    }

    @Tag("slow")
    @ParameterizedTest
    @MethodSource("formats")
    void aMillionRowsAreSharedEvenly(Format format) {
        check(
                format,
                UNEVEN,
                (kernel, _) -> assertThat(kernel.threadBalance().orElseThrow()).isBetween(0.9, 1.0));
    }

    @ParameterizedTest
    @MethodSource("formats")
    void theUnitsAreFineEnough(Format format) {
        SparseMatrix converted = KernelCase.of(format, 32, OPTIONS).convert(UNEVEN);
        WorkPlan plan = new WorkPlan(converted, 256, Schedule.STATIC);
        assertThat(IntStream.range(0, 256)
                                .mapToLong(thread -> converted.workBefore(plan.start(thread + 1))
                                        - converted.workBefore(plan.start(thread)))
                                .max()
                                .orElseThrow()
                        * 0.9)
                .isLessThan(converted.workBefore(converted.units()) / 256.0);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 19_999, 39_999})
    void aConstraintRowNeedsLessBufferThanTheMatrixTakes(int constraint) {
        CrsMatrix stencil = matrix(
                40_000,
                row -> row == constraint
                        ? IntStream.range(0, 40_000)
                        : IntStream.of(row - 200, row - 1, row, row + 1, row + 200, constraint));
        check(
                Formats.named("sell-symmetric").orElseThrow(),
                stencil,
                (kernel, converted) -> assertThat(kernel.scratchBytes().orElseThrow())
                        .isBetween(1L, converted.storedBytes(Precision.DOUBLE) / 2));
    }

    @Test
    void threadsShareThePartialSumsOfManyLongRows() {
        check(
                Formats.SELL_PACKED,
                Matrices.byRule(100, 9000, false, _ -> IntStream.range(0, 9000)),
                (kernel, _) -> assertThat(kernel.scratchBytes().orElseThrow() / Double.BYTES)
                        .as("three or four further pieces of each row")
                        .isBetween(300L, 400L));
    }
}
