package spmvm.matrix;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.cpu.CpuBackend;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.support.UnavailableException;
import spmvm.testing.Matrices;

class SellMatrixTest {
    @Property(seed = "36", tries = 40)
    void aDeferredMatrixMultipliesAsTheWrittenOneAndHasItsArraysForThoseWhoAsk(
            @ForAll long seed,
            @ForAll @IntRange(min = 1, max = 40) int height,
            @ForAll @IntRange(min = 1, max = 5) int threads) {
        CrsMatrix matrix = Matrices.mixed(seed, 130, seed % 2 == 0 ? 130 : 9000);
        SellMatrix deferred = SellMatrix.deferred(matrix, height, 50, Permute.BOTH);
        double[] x = Matrices.randomX(matrix.cols());
        double[] y = new double[matrix.rows()];
        try (Backend backend = new CpuBackend(List.of());
                Kernel kernel =
                        backend.prepare(deferred, KernelOptions.defaults().withThreads(threads))) {
            kernel.multiply(x, y);
        }

        assertThat(y).isEqualTo(Matrices.times(matrix, x));
        int[] columns = new int[(int) deferred.storedEntries()];
        deferred.copyColumns(0, columns.length, columns);
        assertThat(columns)
                .isEqualTo(SellMatrix.of(matrix, height, 50).columns())
                .isEqualTo(deferred.columns());
    }

    /** Rows of lengths 1, 3, 0, 2, 1. */
    private static final CrsMatrix SMALL = new CrsMatrix(
            5, 5, new int[] {0, 1, 4, 4, 6, 7}, new int[] {0, 0, 1, 4, 2, 3, 4}, new double[] {1, 2, 3, 4, 5, 6, 7});

    static CrsMatrix withRowLengths(int cols, int... lengths) {
        int[] start = new int[lengths.length + 1];
        for (int row = 0; row < lengths.length; row++) {
            start[row + 1] = start[row] + lengths[row];
        }
        int[] columns = Arrays.stream(lengths)
                .flatMap(length -> IntStream.range(0, length))
                .toArray();
        return new CrsMatrix(
                lengths.length,
                cols,
                start,
                columns,
                new Random(1).doubles(columns.length).toArray());
    }

    private static CrsMatrix random(long seed, int rows) {
        return withRowLengths(20, new Random(seed).ints(rows, 0, 20).toArray());
    }

    @Test
    void storesSortedChunksColumnByColumn() {
        SellMatrix sell = SellMatrix.of(SMALL, 2, 4, Permute.ROWS);
        assertThat(IntStream.range(0, 5).map(sell.rowOrder()::originalAt)).containsExactly(1, 3, 0, 2, 4);
        assertThat(sell.chunkStart()).containsExactly(0, 6, 8, 10);
        assertThat(sell.values()).containsExactly(2, 5, 3, 6, 4, 0, 1, 0, 7, 0);
        assertThat(sell.columns()).containsExactly(0, 2, 1, 3, 4, 5, 0, 5, 4, 5);
        assertThat(sell.beta()).isEqualTo(0.7);
    }

    @Test
    void permutesTheColumnsOfASquareMatrixByDefault() {
        assertThat(SellMatrix.of(SMALL, 2, 4).columns()).containsExactly(2, 3, 0, 1, 4, 5, 2, 5, 4, 5);
        assertThat(SellMatrix.of(withRowLengths(9, 1, 2), 2, 2).columnOrder().isIdentity())
                .isTrue();
    }

    @Property(seed = "1", tries = 50)
    void sellOneOneStoresWhatCrsDoes(@ForAll long seed, @ForAll @IntRange(max = 80) int rows) {
        CrsMatrix crs = random(seed, rows);
        SellMatrix sell = SellMatrix.of(crs, 1, 1);
        assertThat(sell.chunkStart()).isEqualTo(crs.rowStart());
        assertThat(sell.columns()).isEqualTo(crs.columns());
        assertThat(sell.values()).isEqualTo(crs.values());
    }

    @Property(seed = "2", tries = 100)
    void sigmaDividingCLeavesBetaUnchanged(
            @ForAll long seed,
            @ForAll @IntRange(min = 1, max = 9) int sigma,
            @ForAll @IntRange(min = 1, max = 5) int multiple) {
        CrsMatrix crs = random(seed, 100);
        assertThat(new SellLayout(crs, sigma * multiple, sigma).beta())
                .isEqualTo(new SellLayout(crs, sigma * multiple, 1).beta());
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 4, 6, 16})
    void theWorstCaseHasThePapersBetaUntilSigmaIsCSquared(int c) {
        int n = 2 * c * c;
        CrsMatrix worst = withRowLengths(
                n, IntStream.range(0, n).map(row -> row % c == 0 ? n : 1).toArray());
        assertThat(SellMatrix.of(worst, c, 1).beta()).isCloseTo((n + c - 1.0) / (c * n), within(1e-15));
        assertThat(SellMatrix.of(worst, c, c * c).beta()).isEqualTo(1);
    }

    @Test
    void aMatrixWithoutEntriesHasBetaOne() {
        assertThat(SellMatrix.of(withRowLengths(0), 8, 8).beta()).isEqualTo(1);
        assertThat(SellMatrix.of(withRowLengths(3, 0, 0), Integer.MAX_VALUE, Integer.MAX_VALUE)
                        .beta())
                .isEqualTo(1);
    }

    @Test
    void refusesSizesBeyondTheIndexRangeOrTheHeap() {
        assertThatThrownBy(() -> SellMatrix.of(SMALL, 1_000_000_000, 1))
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining("3,000,000,000 entries");
        assertThatThrownBy(() -> SellMatrix.of(SMALL, 400_000_000, 1))
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining("13.4 GiB")
                .hasMessageContaining("-Xmx");
    }

    @Test
    void crsRefusesIndicesThatAKernelWouldTrust() {
        assertThatThrownBy(() -> new CrsMatrix(1, 2, new int[] {0, 1}, new int[] {2}, new double[1]))
                .hasMessageContaining("column 2");
        assertThatThrownBy(() -> new CrsMatrix(1, 2, new int[] {0, 1}, new int[] {-1}, new double[1]))
                .hasMessageContaining("column -1");
        assertThatThrownBy(() -> new CrsMatrix(2, 2, new int[] {0, 2, 1}, new int[] {0}, new double[1]))
                .hasMessageContaining("ascend");
    }

    @Test
    void hybKeepsTheSlotsThatAThirdOfTheRowsFill() {
        HybMatrix hyb = new HybMatrix(withRowLengths(9, 1, 9, 1, 2, 1, 1));
        assertThat(hyb.ellpack().chunkLength(0)).isEqualTo(2);
        assertThat(hyb.overflowRows()).containsOnly(1);
        assertThat(hyb.overflowColumns()).containsExactly(2, 3, 4, 5, 6, 7, 8);
    }

    @Test
    void jdsStoresDiagonalsWithoutPadding() {
        JdsMatrix jds = new JdsMatrix(SMALL, Permute.ROWS);
        assertThat(jds.diagonalStart()).containsExactly(0, 4, 6, 7);
        assertThat(jds.values()).containsExactly(2, 5, 1, 7, 3, 6, 4);
    }
}
