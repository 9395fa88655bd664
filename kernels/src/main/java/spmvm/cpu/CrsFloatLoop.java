package spmvm.cpu;

import java.lang.invoke.MethodHandles;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;

/** {@link CrsVectorLoop} in single precision. Java has no generics over primitive types that keep the speed. */
final class CrsFloatLoop implements RangeLoop {
    private static final LoopShape SHAPE = Loops.constants(MethodHandles.lookup(), LoopShape.class);
    private static final VectorSpecies<Float> SPECIES =
            VectorShape.forBitSize(SHAPE.bits()).withLanes(float.class);
    private static final int LANES = SPECIES.length();

    private final int[] rowStart;
    private final int[] columns;
    private final float[] values;
    private final float[] x;
    private final float[] y;

    CrsFloatLoop(CrsMatrix matrix, Vectors vectors) {
        rowStart = matrix.rowStart();
        columns = matrix.columns();
        values = Precision.toFloats(matrix.values());
        x = vectors.xFloat;
        y = vectors.yFloat;
    }

    @Override
    public void multiply(int member, int from, int to) {
        for (int row = from; row < to; row++) {
            int entry = rowStart[row];
            int end = rowStart[row + 1];
            float sum = 0;
            if (end - entry >= LANES) {
                FloatVector sums = FloatVector.zero(SPECIES);
                for (; entry <= end - LANES; entry += LANES) {
                    sums = sums.add(FloatVector.fromArray(SPECIES, x, 0, columns, entry)
                            .mul(FloatVector.fromArray(SPECIES, values, entry)));
                }
                sum = sums.reduceLanes(VectorOperators.ADD);
            }
            for (; entry < end; entry++) {
                sum += values[entry] * x[columns[entry]];
            }
            y[row] += sum;
        }
    }
}
