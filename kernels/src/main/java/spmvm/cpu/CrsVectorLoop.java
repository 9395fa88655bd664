package spmvm.cpu;

import java.lang.invoke.MethodHandles;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;
import spmvm.matrix.CrsMatrix;

/** CRS vectorised along each row, with a scalar remainder. */
final class CrsVectorLoop implements RangeLoop {
    private static final LoopShape SHAPE = Loops.constants(MethodHandles.lookup(), LoopShape.class);
    private static final VectorSpecies<Double> SPECIES =
            VectorShape.forBitSize(SHAPE.bits()).withLanes(double.class);
    private static final int LANES = SPECIES.length();

    private final int[] rowStart;
    private final int[] columns;
    private final double[] values;
    private final double[] x;
    private final double[] y;

    CrsVectorLoop(CrsMatrix matrix, Vectors vectors) {
        rowStart = matrix.rowStart();
        columns = matrix.columns();
        values = matrix.values();
        x = vectors.x;
        y = vectors.y;
    }

    @Override
    public void multiply(int member, int from, int to) {
        for (int row = from; row < to; row++) {
            int entry = rowStart[row];
            int end = rowStart[row + 1];
            double sum = 0;
            if (end - entry >= LANES) {
                DoubleVector sums = DoubleVector.zero(SPECIES);
                for (; entry <= end - LANES; entry += LANES) {
                    sums = sums.add(DoubleVector.fromArray(SPECIES, x, 0, columns, entry)
                            .mul(DoubleVector.fromArray(SPECIES, values, entry)));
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
