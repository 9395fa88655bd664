package spmvm.cpu;

import spmvm.matrix.CrsMatrix;

/** The textbook CRS loop, in both precisions. */
final class CrsScalarLoop implements RangeLoop {
    private final int[] rowStart;
    private final int[] columns;
    private final double[] values;
    private final float[] floatValues;
    private final Vectors vectors;

    CrsScalarLoop(CrsMatrix matrix, Vectors vectors) {
        rowStart = matrix.rowStart();
        columns = matrix.columns();
        values = matrix.values();
        floatValues = vectors.floatsIfSingle(values);
        this.vectors = vectors;
    }

    @Override
    public void multiply(int member, int from, int to) {
        if (vectors.single) {
            multiplyFloats(vectors.xFloat, vectors.yFloat, from, to);
        } else {
            multiplyDoubles(vectors.x, vectors.y, from, to);
        }
    }

    private void multiplyDoubles(double[] x, double[] y, int from, int to) {
        for (int row = from; row < to; row++) {
            double sum = 0;
            for (int entry = rowStart[row], end = rowStart[row + 1]; entry < end; entry++) {
                sum += values[entry] * x[columns[entry]];
            }
            y[row] += sum;
        }
    }

    private void multiplyFloats(float[] x, float[] y, int from, int to) {
        for (int row = from; row < to; row++) {
            float sum = 0;
            for (int entry = rowStart[row], end = rowStart[row + 1]; entry < end; entry++) {
                sum += floatValues[entry] * x[columns[entry]];
            }
            y[row] += sum;
        }
    }
}
