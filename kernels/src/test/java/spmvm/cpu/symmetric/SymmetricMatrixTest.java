package spmvm.cpu.symmetric;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.cpu.CpuBackend;
import spmvm.format.Formats;
import spmvm.kernel.Backend;
import spmvm.kernel.Choices;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.support.UnavailableException;
import spmvm.testing.Compilers;
import spmvm.testing.KernelCase;
import spmvm.testing.Matrices;

class SymmetricMatrixTest {
    @ParameterizedTest
    @ValueSource(ints = {2, 3, 4, 5, 6})
    void findsTheBlocksAndStoresAboutHalfTheBytes(int block) {
        CrsMatrix matrix =
                Matrices.symmetric(Matrices.byRule(120, 120, false, row -> new Random(row).ints(9, 0, 120)), block);
        SymmetricMatrix symmetric = new SymmetricMatrix(matrix, 2, true);
        assertThat(symmetric.blocks.size).isEqualTo(block);
        assertThat((double) symmetric.streamedBytes(Precision.DOUBLE) / matrix.nnz())
                .isBetween(4.0, 5.0);
        assertThat(symmetric.beta()).isBetween(0.9, 1.0);
    }

    @Test
    void aStencilIsItsDiagonalsAlone() {
        SymmetricMatrix stencil = new SymmetricMatrix(
                Matrices.byRule(1000, 1000, true, row -> IntStream.of(row - 30, row - 1, row, row + 1, row + 30)),
                2,
                true);
        assertThat(stencil.diagonals.distances).containsExactly(0, 1, 30);
        assertThat(stencil.streamedBytes(Precision.DOUBLE)).isEqualTo(3 * 1000 * 8);
    }

    /** Pieces of diagonals of any length and distance, with some single entries, and a main diagonal half the time. */
    private static CrsMatrix pieces(Random random, DoubleUnaryOperator valueFor) {
        int rows = 2 * random.nextInt(100, 450) + 1;
        double[][] dense = new double[rows][rows];
        for (int piece = 0; piece < rows / 4; piece++) {
            int row = random.nextInt(1, rows);
            int length = piece % 4 == 0 ? 1 : random.nextInt(8, 60);
            for (int column = random.nextInt(row), end = Math.min(rows, row + length); row < end; row++, column++) {
                dense[row][column] = random.nextInt(12) == 0 ? 0 : valueFor.applyAsDouble(random.nextInt(1, 9));
                dense[column][row] = dense[row][column];
            }
        }
        for (int row = 0; row < rows && rows % 4 == 1; row += random.nextInt(1, 3)) {
            dense[row][row] = 2 * random.nextInt(50) + 1;
        }
        return Matrices.of(dense, rows);
    }

    private static final List<Map.Entry<String, DoubleUnaryOperator>> FORMS = List.of(
            Map.entry("int8-", small -> small),
            Map.entry("int16-", small -> 300 * small),
            Map.entry("float-", small -> small + 0.25),
            Map.entry("const-", _ -> 0.75),
            Map.entry("", small -> small + 0x1p-26));

    private static void assertSlotsMultiply(Backend backend, long seed, int threads) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        Map.Entry<String, DoubleUnaryOperator> form = FORMS.get(Math.floorMod(seed, FORMS.size()));
        CrsMatrix matrix = pieces(random, form.getValue());
        boolean fitsFloats = form.getKey().matches("int8-|const-|float-") && random.nextBoolean();
        KernelOptions options = KernelOptions.defaults()
                .withThreads(threads)
                .withPrecision(fitsFloats ? Precision.SINGLE : Precision.DOUBLE)
                .withVariant(List.of(Variant.SCALAR, Variant.VECTOR128, Variant.VECTOR256, Variant.VECTOR512)
                        .get(random.nextInt(4)));
        KernelCase any = KernelCase.of(Formats.named("sell-symmetric").orElseThrow(), 32, options);
        try (Kernel kernel = any.prepare(backend, matrix)) {
            assertThat(kernel.name()).containsPattern("[\\[,]" + form.getKey() + "slots-of-[48]");
            any.assertContract(kernel, matrix, UnaryOperator.identity());
        }
    }

    @Property(seed = "36", tries = 25)
    void slotsInEachFormOfValuesOnAnyTeam(@ForAll long seed) {
        try (Backend backend = new CpuBackend(List.of())) {
            IntStream.of(1, 2, 3, 64).forEach(threads -> assertSlotsMultiply(backend, seed, threads));
        }
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "1, 2", "2, 3", "3, 64", "4, 2"})
    void slotsInC(long seed, int threads) {
        try (Backend backend = Compilers.backend("gcc")) {
            assertSlotsMultiply(backend, seed, threads);
        }
    }

    @Test
    void diagonalsAndSlotsMayRunInNarrowerVectorsBesideSingleEntries() {
        CrsMatrix matrix = Matrices.symmetric(
                Matrices.byRule(
                        2048,
                        2048,
                        false,
                        row -> IntStream.concat(
                                IntStream.of(row, row - 1, row ^ (8 << row / 256)), new Random(row).ints(2, 0, 2048))),
                1);
        KernelOptions options = KernelOptions.defaults()
                .withThreads(2)
                .withVariant(Variant.LOADS)
                .with(KernelOptions.CHOICES, Choices.NONE.with(Choices.VECTOR_BITS, 128));
        KernelCase any = KernelCase.of(Formats.named("sell-symmetric").orElseThrow(), 32, options);
        try (Backend backend = new CpuBackend();
                Kernel kernel = any.prepare(backend, matrix)) {
            assertThat(kernel.name()).startsWith("symmetric-128").contains("diagonals", "slots", "1x1");
            any.assertContract(kernel, matrix, UnaryOperator.identity());
        }
    }

    @Test
    void theHalosOfABandOfSlotsStaySmallOnManyThreads() {
        int rows = 1 << 18;
        CrsMatrix band = Matrices.byRule(
                rows, rows, true, row -> IntStream.of(row ^ 8, row ^ 16, row ^ 32, row - 100, row + 100));
        try (Backend backend = new CpuBackend(List.of());
                Kernel kernel = backend.prepare(
                        new SymmetricMatrix(band, 128), KernelOptions.defaults().withThreads(128))) {
            assertThat(kernel.name()).contains("slots");
            assertThat(kernel.scratchBytes().orElseThrow()).isLessThan(2L * Double.BYTES * rows / 4);
        }
    }

    @Test
    void refusesWhatIsNotSymmetricByItsValues() {
        assertThatThrownBy(() -> new SymmetricMatrix(Matrices.of(new double[][] {{1, 2}, {3, 1}}, 2)))
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining("(1,2) has no equal at (2,1)");
        assertThatThrownBy(() -> new SymmetricMatrix(Matrices.of(new double[][] {{1, 2}}, 2)))
                .hasMessageContaining("1 x 2");
    }

    @Test
    void manyThreadsThatAllAddToTheSameRowsLoseNothing() {
        CrsMatrix arrow =
                Matrices.byRule(2000, 2000, true, row -> row < 2 ? IntStream.range(0, 2000) : IntStream.of(0, 1));
        double[] x = Matrices.randomX(2000);
        double[] y = new double[2000];
        try (Backend backend = new CpuBackend();
                Kernel kernel = backend.prepare(
                        new SymmetricMatrix(arrow), KernelOptions.defaults().withThreads(8))) {
            kernel.setX(x);
            kernel.run(50);
            kernel.readY(y);
        }
        assertThat(y)
                .isEqualTo(Arrays.stream(Matrices.times(arrow, x))
                        .map(once -> 50 * once)
                        .toArray());
    }

    @ParameterizedTest
    @CsvSource({"2, 250, 3", "8, 250, 15", "2, 20000, 1"})
    void spareTasksLoseNothingAndExistOnlyWhereTheirGhostEntriesAreFew(int threads, int reach, int halos) {
        int rows = 100_000;
        // A row's partner lies mirrored in the next or the last block of rows, so the partners form no diagonal.
        CrsMatrix band = Matrices.byRule(rows, rows, true, row -> {
            int mirrored = row / reach * reach + reach - 1 - row % reach;
            return IntStream.of(row - 1, row, row + 1, mirrored - reach, mirrored + reach);
        });
        double[] x = Matrices.randomX(rows);
        double[] y = new double[rows];
        try (Backend backend = new CpuBackend();
                Kernel kernel = backend.prepare(
                        new SymmetricMatrix(band, threads, true),
                        KernelOptions.defaults().withThreads(threads))) {
            kernel.setX(x);
            kernel.run(50);
            kernel.readY(y);
            long leastForOneHalo = 2L * Double.BYTES * reach;
            assertThat(kernel.scratchBytes().orElseThrow())
                    .isBetween(halos * leastForOneHalo, halos * leastForOneHalo * 5 / 2);
        }
        assertThat(y)
                .isEqualTo(Arrays.stream(Matrices.times(band, x))
                        .map(once -> 50 * once)
                        .toArray());
    }

    @ParameterizedTest
    @CsvSource({"1, 1100", "2, 1031", "3, 2500", "7, 1100"})
    void farDiagonalsLagAndMeetAtTheEndsOfTheShares(int threads, int distance) {
        CrsMatrix matrix = Matrices.byRule(
                40_001,
                40_001,
                true,
                row -> IntStream.of(0, 1, distance, distance + 9)
                        .flatMap(step -> IntStream.of(row - step, row + step)));
        for (int row = 0; row < matrix.rows(); row++) {
            for (int entry = matrix.rowStart()[row]; entry < matrix.rowStart()[row + 1]; entry++) {
                matrix.values()[entry] = 1 + (row + matrix.columns()[entry]) % 7 + 0x1p-26;
            }
        }
        try (Backend backend = new CpuBackend(List.of())) {
            KernelCase.of(
                            Formats.named("sell-symmetric").orElseThrow(),
                            32,
                            KernelOptions.defaults().withThreads(threads).withVariant(Variant.SCALAR))
                    .assertContract(backend, matrix);
        }
    }
}
