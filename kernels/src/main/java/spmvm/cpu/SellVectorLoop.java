package spmvm.cpu;

import java.lang.invoke.MethodHandles;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;
import spmvm.matrix.Precision;
import spmvm.matrix.SellMatrix;

/** SELL with one vector lane for each row. Rows that fill no whole vector are left to scalar code. */
final class SellVectorLoop implements RangeLoop {
    private static final LoopShape SHAPE = Loops.constants(MethodHandles.lookup(), LoopShape.class);
    private static final VectorSpecies<Double> SPECIES =
            VectorShape.forBitSize(SHAPE.bits()).withLanes(double.class);
    private static final int LANES = SPECIES.length();
    private static final int C = SHAPE.height();
    private static final int STRIPS_PER_CHUNK = Math.ceilDiv(C, SellMatrix.STRIP_HEIGHT);
    private static final int ACCUMULATORS = SHAPE.accumulators(Precision.DOUBLE);
    private static final int GROUP = ACCUMULATORS * LANES;
    private static final boolean HAS_LEFTOVERS = C % GROUP != 0;

    private final int[] chunkStart;
    private final int[] columns;
    private final double[] values;
    private final double[] x;
    private final double[] y;
    /** C again, but hidden from the JIT, whose unrolling adds pre- and post-loops that cost more than short rows gain. */
    private final int slotStride;

    SellVectorLoop(SellMatrix matrix, Vectors vectors) {
        chunkStart = matrix.chunkStart();
        columns = matrix.columns();
        values = matrix.values();
        x = vectors.x;
        y = vectors.y;
        slotStride = matrix.chunkHeight();
    }

    @Override
    public void multiply(int member, int from, int to) {
        for (int strip = from; strip < to; strip++) {
            int chunk = strip / STRIPS_PER_CHUNK;
            int lane = strip % STRIPS_PER_CHUNK * SellMatrix.STRIP_HEIGHT;
            int laneEnd = Math.min(C, lane + SellMatrix.STRIP_HEIGHT);
            int start = chunkStart[chunk];
            int end = chunkStart[chunk + 1];
            for (; lane + GROUP <= laneEnd; lane += GROUP) {
                multiplyGroup(chunk * C + lane, start + lane, end, ACCUMULATORS);
            }
            if (HAS_LEFTOVERS) {
                for (; lane + LANES <= laneEnd; lane += LANES) {
                    multiplyGroup(chunk * C + lane, start + lane, end, 1);
                }
                for (; lane < laneEnd; lane++) {
                    y[chunk * C + lane] += StridedRow.sum(values, columns, x, start + lane, end, C);
                }
            }
        }
    }

    private void multiplyGroup(int row, int first, int end, int vectors) {
        DoubleVector sum0 = DoubleVector.zero(SPECIES);
        DoubleVector sum1 = sum0;
        DoubleVector sum2 = sum0;
        DoubleVector sum3 = sum0;
        for (int at = first; at < end; at += slotStride) {
            sum0 = sum0.add(DoubleVector.fromArray(SPECIES, x, 0, columns, at)
                    .mul(DoubleVector.fromArray(SPECIES, values, at)));
            if (vectors > 1) {
                sum1 = sum1.add(DoubleVector.fromArray(SPECIES, x, 0, columns, at + LANES)
                        .mul(DoubleVector.fromArray(SPECIES, values, at + LANES)));
            }
            if (vectors > 2) {
                sum2 = sum2.add(DoubleVector.fromArray(SPECIES, x, 0, columns, at + 2 * LANES)
                        .mul(DoubleVector.fromArray(SPECIES, values, at + 2 * LANES)));
            }
            if (vectors > 3) {
                sum3 = sum3.add(DoubleVector.fromArray(SPECIES, x, 0, columns, at + 3 * LANES)
                        .mul(DoubleVector.fromArray(SPECIES, values, at + 3 * LANES)));
            }
        }
        sum0.add(DoubleVector.fromArray(SPECIES, y, row)).intoArray(y, row);
        if (vectors > 1) {
            sum1.add(DoubleVector.fromArray(SPECIES, y, row + LANES)).intoArray(y, row + LANES);
        }
        if (vectors > 2) {
            sum2.add(DoubleVector.fromArray(SPECIES, y, row + 2 * LANES)).intoArray(y, row + 2 * LANES);
        }
        if (vectors > 3) {
            sum3.add(DoubleVector.fromArray(SPECIES, y, row + 3 * LANES)).intoArray(y, row + 3 * LANES);
        }
    }
}
