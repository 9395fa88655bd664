package spmvm.cpu;

import java.lang.invoke.MethodHandles;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;
import org.jspecify.annotations.Nullable;
import spmvm.matrix.JdsMatrix;

/** JDS, block by block, vectorised along each diagonal unless the width is 0. */
final class JdsLoop implements RangeLoop {
    private static final int BITS =
            Loops.constants(MethodHandles.lookup(), LoopShape.class).bits();
    private static final int LANES = BITS / Double.SIZE;
    private static final @Nullable VectorSpecies<Double> SPECIES =
            BITS == 0 ? null : VectorShape.forBitSize(BITS).withLanes(double.class);

    private final JdsMatrix matrix;
    private final double[] x;
    private final double[] y;

    JdsLoop(JdsMatrix matrix, Vectors vectors) {
        this.matrix = matrix;
        x = vectors.x;
        y = vectors.y;
    }

    @Override
    public void multiply(int member, int from, int to) {
        for (int block = from; block < to; block++) {
            int firstRow = block * JdsMatrix.BLOCK_HEIGHT;
            for (int diagonal = 0; matrix.heightInBlock(diagonal, block) > 0; diagonal++) {
                multiplyDiagonal(
                        matrix.diagonalStart()[diagonal], firstRow, firstRow + matrix.heightInBlock(diagonal, block));
            }
        }
    }

    private void multiplyDiagonal(int start, int firstRow, int endRow) {
        int[] columns = matrix.columns();
        double[] values = matrix.values();
        int row = firstRow;
        for (; SPECIES != null && row <= endRow - LANES; row += LANES) {
            DoubleVector.fromArray(SPECIES, x, 0, columns, start + row)
                    .mul(DoubleVector.fromArray(SPECIES, values, start + row))
                    .add(DoubleVector.fromArray(SPECIES, y, row))
                    .intoArray(y, row);
        }
        for (; row < endRow; row++) {
            y[row] += values[start + row] * x[columns[start + row]];
        }
    }
}
