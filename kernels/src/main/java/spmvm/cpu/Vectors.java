package spmvm.cpu;

import java.util.Arrays;
import spmvm.matrix.Permutation;
import spmvm.matrix.Precision;
import spmvm.matrix.SellMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.support.Heap;

/** A kernel's x and y in the stored order. Only the arrays of its precision have elements. */
final class Vectors {
    /** Room past the end: for the zero that padding reads, and for the padded rows of the last strip. */
    private static final int SLACK = 2 * SellMatrix.STRIP_HEIGHT;

    final double[] x;
    final double[] y;
    final float[] xFloat;
    final float[] yFloat;
    final boolean single;

    private final int firstRow;
    private final Permutation rowOrder;
    private final Permutation columnOrder;

    Vectors(SparseMatrix matrix, Precision precision) {
        Heap.require(precision.bytes() * ((long) matrix.rows() + matrix.cols()), "x and y");
        rowOrder = matrix.rowOrder();
        columnOrder = matrix.columnOrder();
        single = precision == Precision.SINGLE;
        x = new double[single ? 0 : matrix.cols() + SLACK];
        if (matrix instanceof PackedSellMatrix packed) {
            firstRow = Alignment.DOUBLES;
            y = Alignment.doubles(packed.firstPartialSum() + packed.splitRows().length);
        } else {
            firstRow = 0;
            y = new double[single ? 0 : matrix.rows() + SLACK];
        }
        xFloat = new float[single ? matrix.cols() + SLACK : 0];
        yFloat = new float[single ? matrix.rows() + SLACK : 0];
    }

    /** The matrix's values for a loop that serves both precisions: rounded for single, and none for double. */
    float[] floatsIfSingle(double[] values) {
        return single ? Precision.toFloats(values) : new float[0];
    }

    void setX(double[] original) {
        if (!single) {
            columnOrder.toStored(original, x);
            return;
        }
        columnOrder.requireSize(original);
        for (int position = 0; position < original.length; position++) {
            xFloat[position] = (float) original[columnOrder.originalAt(position)];
        }
    }

    void clearY() {
        Arrays.fill(y, 0);
        Arrays.fill(yFloat, 0);
    }

    void readY(double[] original) {

        rowOrder.requireSize(original);
        for (int position = 0; position < original.length; position++) {
            original[rowOrder.originalAt(position)] = single ? yFloat[position] : y[firstRow + position];
        }
    }
}
