package spmvm.cpu;

import spmvm.matrix.HybMatrix;

/** The coordinate part of HYB. */
final class OverflowLoop implements RangeLoop {
    private final HybMatrix matrix;
    private final float[] floatValues;
    private final Vectors vectors;

    OverflowLoop(HybMatrix matrix, Vectors vectors) {
        this.matrix = matrix;
        floatValues = vectors.floatsIfSingle(matrix.overflowValues());
        this.vectors = vectors;
    }

    @Override
    public void multiply(int member, int from, int to) {
        int[] rows = matrix.overflowRows();
        int[] columns = matrix.overflowColumns();
        double[] values = matrix.overflowValues();
        for (int entry = matrix.overflowBefore(from), end = matrix.overflowBefore(to); entry < end; entry++) {
            if (vectors.single) {
                vectors.yFloat[rows[entry]] += floatValues[entry] * vectors.xFloat[columns[entry]];
            } else {
                vectors.y[rows[entry]] += values[entry] * vectors.x[columns[entry]];
            }
        }
    }
}
