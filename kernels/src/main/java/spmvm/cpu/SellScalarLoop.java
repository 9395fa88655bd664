package spmvm.cpu;

import java.lang.invoke.MethodHandles;
import spmvm.matrix.SellMatrix;

/** SELL without vectors: four rows at a time, whose independent sums hide the latency of the additions. */
final class SellScalarLoop implements RangeLoop {
    private static final int C =
            Loops.constants(MethodHandles.lookup(), LoopShape.class).height();
    private static final int STRIPS_PER_CHUNK = Math.ceilDiv(C, SellMatrix.STRIP_HEIGHT);

    private final int[] chunkStart;
    private final int[] columns;
    private final double[] values;
    private final float[] floatValues;
    private final Vectors vectors;

    SellScalarLoop(SellMatrix matrix, Vectors vectors) {
        chunkStart = matrix.chunkStart();
        columns = matrix.columns();
        values = matrix.values();
        floatValues = vectors.floatsIfSingle(values);
        this.vectors = vectors;
    }

    @Override
    public void multiply(int member, int from, int to) {
        for (int strip = from; strip < to; strip++) {
            int chunk = strip / STRIPS_PER_CHUNK;
            int lane = strip % STRIPS_PER_CHUNK * SellMatrix.STRIP_HEIGHT;
            int laneEnd = Math.min(C, lane + SellMatrix.STRIP_HEIGHT);
            int end = chunkStart[chunk + 1];
            for (; !vectors.single && lane + 4 <= laneEnd; lane += 4) {
                multiplyFourRows(chunk * C + lane, chunkStart[chunk] + lane, end);
            }
            for (; lane < laneEnd; lane++) {
                int first = chunkStart[chunk] + lane;
                if (vectors.single) {
                    vectors.yFloat[chunk * C + lane] +=
                            StridedRow.sum(floatValues, columns, vectors.xFloat, first, end, C);
                } else {
                    vectors.y[chunk * C + lane] += StridedRow.sum(values, columns, vectors.x, first, end, C);
                }
            }
        }
    }

    private void multiplyFourRows(int row, int first, int end) {
        double[] x = vectors.x;
        double sum0 = 0;
        double sum1 = 0;
        double sum2 = 0;
        double sum3 = 0;
        for (int at = first; at < end; at += C) {
            sum0 += values[at] * x[columns[at]];
            sum1 += values[at + 1] * x[columns[at + 1]];
            sum2 += values[at + 2] * x[columns[at + 2]];
            sum3 += values[at + 3] * x[columns[at + 3]];
        }
        vectors.y[row] += sum0;
        vectors.y[row + 1] += sum1;
        vectors.y[row + 2] += sum2;
        vectors.y[row + 3] += sum3;
    }
}
