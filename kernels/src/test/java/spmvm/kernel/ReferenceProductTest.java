package spmvm.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.testing.Matrices;

class ReferenceProductTest {
    private static final CrsMatrix MATRIX =
            new CrsMatrix(3, 2, new int[] {0, 2, 2, 3}, new int[] {0, 1, 1}, new double[] {1e9, -2, 1e-9});

    @Test
    void agreesWithAProductDoneByHand() {
        ReferenceProduct reference = new ReferenceProduct(MATRIX, new double[] {3, 4});
        assertThat(new double[] {reference.y(0), reference.y(1), reference.y(2)})
                .containsExactly(2_999_999_992.0, 0, 4e-9);
    }

    @Test
    void boundsEachRowByItsOwnSize() {
        ReferenceProduct reference = new ReferenceProduct(MATRIX, new double[] {3, 4});
        assertThat(reference.findMismatch(new double[] {Math.nextUp(2_999_999_992.0), 0, 4e-9}, 1, Precision.DOUBLE))
                .isEmpty();
        double[] slightlyOff = {2_999_999_992.0, 0, 4.0000001e-9};
        assertThat(reference.findMismatch(slightlyOff, 1, Precision.DOUBLE).orElseThrow())
                .contains("row 3");
        assertThat(reference.findMismatch(slightlyOff, 1, Precision.SINGLE)).isEmpty();
        assertThat(reference.findMismatch(new double[] {2_999_999_992.0, 1e-20, 4e-9}, 1, Precision.SINGLE))
                .isPresent();
    }

    @Test
    void valuesThatAreNotFiniteMustMatch() {
        double inf = Double.POSITIVE_INFINITY;
        ReferenceProduct reference = new ReferenceProduct(MATRIX, new double[] {inf, 4});
        assertThat(reference.findMismatch(new double[] {inf, 0, 4e-9}, 1, Precision.DOUBLE))
                .isEmpty();
        assertThat(reference.findMismatch(new double[] {Double.NaN, 0, 4e-9}, 1, Precision.DOUBLE))
                .isPresent();
        assertThat(reference.findMismatch(new double[] {inf, Double.NaN, 4e-9}, 1, Precision.DOUBLE))
                .isPresent();
    }

    @Test
    void theScheduleFollowsThePapersRule() {
        assertThat(Schedule.choose(0.39, false)).isEqualTo(Schedule.STATIC);
        assertThat(Schedule.choose(0.4, false)).isEqualTo(Schedule.GUIDED);
        assertThat(Schedule.choose(8, true)).isEqualTo(Schedule.STATIC);
    }

    @Test
    void whereTheOrderDecidesAnOverflowNoResultIsWrong() {
        CrsMatrix cancelling = Matrices.of(new double[][] {{1, 0, 0, 0}, {1e308, -1e308, 1e308, -1e308}}, 4);
        ReferenceProduct reference = new ReferenceProduct(cancelling, new double[] {1, 1, 1, 1});
        assertThat(reference.firstOverflowingRow(1)).hasValue(1);
        assertThat(reference.findMismatch(new double[] {1, Double.NaN}, 1, Precision.DOUBLE))
                .isEmpty();
        assertThat(reference.findMismatch(new double[] {2, 0}, 1, Precision.DOUBLE))
                .isPresent();
    }

    @Test
    void checksEveryPartOfEveryColumn() {
        Operation operation = new Operation(Precision.DOUBLE, true, 2);
        ReferenceProduct reference = operation.reference(
                Matrices.of(new double[][] {{2}}, 1).withImaginary(new double[] {3}), new double[] {1, 0, 5, 7});
        assertThat(reference.findMismatch(new double[] {2, 3, -11, 29}, 1, Precision.DOUBLE))
                .isEmpty();
        assertThat(reference
                        .findMismatch(new double[] {2, 3, -11, -1}, 1, Precision.DOUBLE)
                        .orElseThrow())
                .contains("imaginary part of row 1, column 2");
        assertThat(operation.flops(10)).isEqualTo(160);
    }
}
