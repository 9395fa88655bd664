package spmvm.input.generate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.input.RowSelection;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permutation;
import spmvm.matrix.ReverseCuthillMcKee;
import spmvm.matrix.RowStatistics;
import spmvm.matrix.SellLayout;
import spmvm.testing.Components;
import spmvm.testing.Matrices;
import spmvm.testing.Run;

class GeneratorTest {
    @ParameterizedTest
    @CsvSource({
        "stencil5:n=10, 100, 460",
        "stencil7:n=5, 125, 725",
        "stencil27:n=5, 125, 2197",
        "stencil27:n=1, 1, 1",
        "dense:n=7, 7, 49",
        "spin:n=4, 6, 18",
        "spin:n=12, 924, 6468",
        "mesh:n=2, 8, 46",
        "'random:n=50,k=4', 50, 200",
        "'worst:n=16,C=4', 16, 76"
    })
    void sizesFollowFromTheDefinition(String spec, int rows, int nnz) {
        CrsMatrix matrix = Components.generated("gen:" + spec);
        assertThat(List.of(matrix.rows(), matrix.nnz())).containsExactly(rows, nnz);
    }

    @ParameterizedTest
    @CsvSource({
        "RM07R, 381689, 37464962, 0.63, 0.93",
        "kkt_power, 2063494, 14612663, 0.54, 0.92",
        "Hamrle3, 1447360, 5514242, 1, 1",
        "ML_Geer, 1504002, 110879972, 1, 1"
    })
    @Tag("slow")
    void theStandInsMatchThePapersTable(String name, int rows, int nnz, double unsorted, double sorted) {
        CrsMatrix matrix = Components.generated("gen:like-" + name);
        assertThat(matrix.rows()).isEqualTo(rows);
        assertThat(matrix.nnz()).isCloseTo(nnz, withinPercentage(2));
        assertThat(new SellLayout(matrix, 16, 1).beta()).isCloseTo(unsorted, within(0.03));
        assertThat(new SellLayout(matrix, 16, 256).beta()).isCloseTo(sorted, within(0.03));
    }

    @ParameterizedTest
    @ValueSource(strings = {"band:n=300,width=20", "fem:n=5", "powerlaw:n=300", "random:n=200,cols=50"})
    void theSeedDecidesAndPartsMakeTheWhole(String spec) {
        CrsMatrix whole = Components.generated("gen:" + spec);
        List<CrsMatrix> parts = IntStream.range(0, 3)
                .mapToObj(part -> new GeneratedMatrix("gen:" + spec)
                        .load(new RowSelection(part, 3, false))
                        .matrix())
                .toList();
        assertThat(parts.stream().map(Matrices::dense).flatMap(Stream::of).toArray(double[][]::new))
                .isDeepEqualTo(Matrices.dense(whole));
        assertThat(parts)
                .allSatisfy(part -> assertThat(part.nnz())
                        .isCloseTo(
                                whole.nnz() / 3, within(RowStatistics.of(whole).longest())));
        assertThat(Components.generated("gen:" + spec + ",seed=2").columns()).isNotEqualTo(whole.columns());
        assertThat(Arrays.stream(whole.values()).distinct().count()).isEqualTo(whole.nnz());
    }

    @Test
    void theMeshIsSymmetricWithDenseBlocks() {
        double[][] dense = Matrices.dense(Components.generated("gen:fem:n=5,dof=2,values=ones"));
        for (int row = 0; row < dense.length; row++) {
            int column = row;
            assertThat(dense[row])
                    .isEqualTo(dense[row ^ 1])
                    .isEqualTo(
                            Stream.of(dense).mapToDouble(other -> other[column]).toArray());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "gen:nope, 2, stencil27",
        "gen:band:m=3, 2, no parameter 'm'",
        "gen:band:n=0, 2, positive",
        "gen:band:n=x, 2, whole number",
        "gen:, 2, no such generator",
        "gen:stencil27:n=2000, 3, limit",
        "gen:dense:n=50000, 3, limit",
        "gen:dense:n=30000, 4, -Xmx"
    })
    void refusesWhatItCannotMake(String spec, int status, String cause) {
        Run.inProcess("info", "--matrix", spec).expect(status, cause);
    }

    @Test
    void rcmRecoversAShuffledPathAndKeepsTheProduct() {
        double[][] dense = new double[60][60];
        List<Integer> path = new ArrayList<>(IntStream.range(0, 60).boxed().toList());
        Collections.shuffle(path, new Random(1));
        // One direction only, in two components.
        IntStream.range(1, 60).filter(i -> i != 25).forEach(i -> dense[path.get(i - 1)][path.get(i)] = i);
        CrsMatrix matrix = Matrices.of(dense, 60);
        Permutation order = ReverseCuthillMcKee.of(matrix);
        CrsMatrix reordered = matrix.permuted(order, order);
        assertThat(RowStatistics.of(reordered).bandwidth()).isEqualTo(1);
        assertThat(Matrices.dense(reordered)[order.positionOf(path.get(6))][order.positionOf(path.get(7))])
                .isEqualTo(7);
    }

    @ParameterizedTest
    @ValueSource(strings = {"mesh:n=9", "mesh:n=7,dof=3", "spin:n=11"})
    void meshAndSpinAreSymmetricByTheirValues(String spec) {
        double[][] dense = Matrices.dense(Components.generated("gen:" + spec));
        assertThat(IntStream.range(0, dense.length))
                .allMatch(row -> dense[row][row] != 0
                        && IntStream.range(0, row).allMatch(column -> dense[row][column] == dense[column][row]));
    }

    /** The states of four spins are 0011, 0101, 0110, 1001, 1010 and 1100. */
    @Test
    void spinsChangePlacesWithTheirNeighbours() {
        assertThat(Components.generated("gen:spin:n=4").columns())
                .containsExactly(0, 1, 0, 1, 2, 3, 1, 2, 4, 1, 3, 4, 2, 3, 4, 5, 4, 5);
    }
}
