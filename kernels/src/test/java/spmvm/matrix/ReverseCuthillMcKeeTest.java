package spmvm.matrix;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import spmvm.testing.Matrices;

class ReverseCuthillMcKeeTest {
    /** A square grid whose nodes are numbered by {@code numberOf}, each with some unknowns that are all coupled. */
    private static CrsMatrix grid(int side, int unknowns, List<Integer> numberOf) {
        int[] nodeAt = new int[side * side];
        IntStream.range(0, nodeAt.length).forEach(node -> nodeAt[numberOf.get(node)] = node);
        int rows = nodeAt.length * unknowns;
        return Matrices.byRule(rows, rows, false, row -> {
            int node = nodeAt[row / unknowns];
            return IntStream.of(
                            node,
                            node % side > 0 ? node - 1 : -1,
                            node % side < side - 1 ? node + 1 : -1,
                            node - side,
                            node + side)
                    .filter(other -> other >= 0 && other < nodeAt.length)
                    .flatMap(other -> IntStream.range(0, unknowns).map(i -> numberOf.get(other) * unknowns + i));
        });
    }

    private static List<Integer> shuffled(int count, long seed) {
        List<Integer> numbers =
                new ArrayList<>(IntStream.range(0, count).boxed().toList());
        Collections.shuffle(numbers, new Random(seed));
        return numbers;
    }

    @Property(seed = "2", tries = 20)
    void aShuffledGridGetsItsBandBackWithItsNodesWhole(
            @ForAll long seed, @ForAll @IntRange(min = 1, max = 6) int unknowns) {
        CrsMatrix matrix = grid(12, unknowns, shuffled(144, seed));
        Permutation order = ReverseCuthillMcKee.of(matrix);
        assertThat(RowStatistics.of(matrix.permuted(order, order)).bandwidth()).isLessThan(14 * unknowns);
        assertThat(IntStream.range(0, matrix.rows()))
                .allMatch(row -> order.positionOf(row) == order.positionOf(row - row % unknowns) + row % unknowns);
    }

    @Property(seed = "2", tries = 30)
    void anyPatternKeepsItsProduct(@ForAll long seed, @ForAll @IntRange(max = 130) int rows) {
        CrsMatrix matrix = Matrices.mixed(seed, rows, rows);
        Permutation order = ReverseCuthillMcKee.of(matrix);
        double[] x = Matrices.randomX(rows);
        double[] y = Matrices.times(
                matrix.permuted(order, order),
                IntStream.range(0, rows)
                        .mapToDouble(i -> x[order.originalAt(i)])
                        .toArray());
        assertThat(IntStream.range(0, rows)
                        .mapToDouble(row -> y[order.positionOf(row)])
                        .toArray())
                .isEqualTo(Matrices.times(matrix, x));
    }

    @Test
    void diagonalsThatLieFarApartAreKept() {
        int rows = 1 << 16;
        assertThat(ReverseCuthillMcKee.mayPay(Matrices.byRule(
                        rows, rows, false, row -> IntStream.range(0, 12).map(k -> (row + 5000 * k) % rows))))
                .isFalse();
        assertThat(ReverseCuthillMcKee.mayPay(Matrices.byRule(
                        rows, rows, false, row -> IntStream.range(0, 12).map(k -> (7 * row + 5000 * k) % rows))))
                .isTrue();
    }

    @Test
    void aShuffledMeshHasLocalNeighbourhoodsAndARandomGraphHasNone() {
        assertThat(ReverseCuthillMcKee.hasLocalNeighbourhoods(grid(400, 1, shuffled(160_000, 1))))
                .isTrue();
        assertThat(ReverseCuthillMcKee.hasLocalNeighbourhoods(
                        Matrices.byRule(160_000, 160_000, true, row -> new SplittableRandom(row).ints(8, 0, 160_000))))
                .isFalse();
    }

    @Test
    void onlyAScatteredNumberingMayGain() {
        assertThat(ReverseCuthillMcKee.mayPay(grid(200, 1, shuffled(40_000, 1))))
                .isTrue();
        assertThat(ReverseCuthillMcKee.mayPay(
                        grid(200, 1, IntStream.range(0, 40_000).boxed().toList())))
                .isFalse();
    }
}
