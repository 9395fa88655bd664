package spmvm.cpu;

import java.lang.invoke.MethodHandles;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;
import spmvm.matrix.Precision;
import spmvm.matrix.SellMatrix;

/** {@link SellVectorLoop} in single precision. Java has no generics over primitive types that keep the speed. */
final class SellFloatLoop implements RangeLoop {
    private static final LoopShape SHAPE = Loops.constants(MethodHandles.lookup(), LoopShape.class);
    private static final VectorSpecies<Float> SPECIES =
            VectorShape.forBitSize(SHAPE.bits()).withLanes(float.class);
    private static final int LANES = SPECIES.length();
    private static final int C = SHAPE.height();
    private static final int STRIPS_PER_CHUNK = Math.ceilDiv(C, SellMatrix.STRIP_HEIGHT);
    private static final int ACCUMULATORS = SHAPE.accumulators(Precision.SINGLE);
    private static final int GROUP = ACCUMULATORS * LANES;
    private static final boolean HAS_LEFTOVERS = C % GROUP != 0;

    private final int[] chunkStart;
    private final int[] columns;
    private final float[] values;
    private final float[] x;
    private final float[] y;
    private final int slotStride;

    SellFloatLoop(SellMatrix matrix, Vectors vectors) {
        chunkStart = matrix.chunkStart();
        columns = matrix.columns();
        values = Precision.toFloats(matrix.values());
        x = vectors.xFloat;
        y = vectors.yFloat;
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
        FloatVector sum0 = FloatVector.zero(SPECIES);
        FloatVector sum1 = sum0;
        FloatVector sum2 = sum0;
        FloatVector sum3 = sum0;
        for (int at = first; at < end; at += slotStride) {
            sum0 = sum0.add(
                    FloatVector.fromArray(SPECIES, x, 0, columns, at).mul(FloatVector.fromArray(SPECIES, values, at)));
            if (vectors > 1) {
                sum1 = sum1.add(FloatVector.fromArray(SPECIES, x, 0, columns, at + LANES)
                        .mul(FloatVector.fromArray(SPECIES, values, at + LANES)));
            }
            if (vectors > 2) {
                sum2 = sum2.add(FloatVector.fromArray(SPECIES, x, 0, columns, at + 2 * LANES)
                        .mul(FloatVector.fromArray(SPECIES, values, at + 2 * LANES)));
            }
            if (vectors > 3) {
                sum3 = sum3.add(FloatVector.fromArray(SPECIES, x, 0, columns, at + 3 * LANES)
                        .mul(FloatVector.fromArray(SPECIES, values, at + 3 * LANES)));
            }
        }
        sum0.add(FloatVector.fromArray(SPECIES, y, row)).intoArray(y, row);
        if (vectors > 1) {
            sum1.add(FloatVector.fromArray(SPECIES, y, row + LANES)).intoArray(y, row + LANES);
        }
        if (vectors > 2) {
            sum2.add(FloatVector.fromArray(SPECIES, y, row + 2 * LANES)).intoArray(y, row + 2 * LANES);
        }
        if (vectors > 3) {
            sum3.add(FloatVector.fromArray(SPECIES, y, row + 3 * LANES)).intoArray(y, row + 3 * LANES);
        }
    }
}
