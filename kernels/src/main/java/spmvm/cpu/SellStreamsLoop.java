package spmvm.cpu;

import java.lang.invoke.MethodHandles;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;
import spmvm.matrix.SellMatrix;

/**
 * SELL for a C of exactly one vector. It walks four distant chunks in step, for as long as all have slots: that gives
 * four accumulators, and four streams for the prefetchers, on which a core's memory bandwidth depends.
 */
final class SellStreamsLoop implements RangeLoop {
    private static final VectorSpecies<Double> SPECIES = VectorShape.forBitSize(
                    Loops.constants(MethodHandles.lookup(), LoopShape.class).bits())
            .withLanes(double.class);
    private static final int C = SPECIES.length();

    private final int[] chunkStart;
    private final int[] columns;
    private final double[] values;
    private final double[] x;
    private final double[] y;
    /** C, hidden from the JIT: see {@link SellVectorLoop}. */
    private final int slotStride;

    SellStreamsLoop(SellMatrix matrix, Vectors vectors) {
        chunkStart = matrix.chunkStart();
        columns = matrix.columns();
        values = matrix.values();
        x = vectors.x;
        y = vectors.y;
        slotStride = matrix.chunkHeight();
    }

    @Override
    public void multiply(int member, int from, int to) {
        int quarter = (to - from) / 4;
        for (int chunk = from; chunk < from + quarter; chunk++) {
            int done = multiplyInStep(chunk, quarter);
            for (int each = chunk; each < from + 4 * quarter; each += quarter) {
                if (chunkStart[each] + done < chunkStart[each + 1]) {
                    multiplyRest(each, done);
                }
            }
        }
        for (int chunk = from + 4 * quarter; chunk < to; chunk++) {
            multiplyRest(chunk, 0);
        }
    }

    /** Returns how many stored entries of each chunk are done. */
    private int multiplyInStep(int chunk, int quarter) {
        int at0 = chunkStart[chunk];
        int at1 = chunkStart[chunk + quarter];
        int at2 = chunkStart[chunk + 2 * quarter];
        int at3 = chunkStart[chunk + 3 * quarter];
        int shortest = Math.min(
                Math.min(chunkStart[chunk + 1] - at0, chunkStart[chunk + quarter + 1] - at1),
                Math.min(chunkStart[chunk + 2 * quarter + 1] - at2, chunkStart[chunk + 3 * quarter + 1] - at3));
        DoubleVector sum0 = DoubleVector.zero(SPECIES);
        DoubleVector sum1 = sum0;
        DoubleVector sum2 = sum0;
        DoubleVector sum3 = sum0;
        for (int i = 0; i < shortest; i += slotStride) {
            sum0 = sum0.add(DoubleVector.fromArray(SPECIES, x, 0, columns, at0 + i)
                    .mul(DoubleVector.fromArray(SPECIES, values, at0 + i)));
            sum1 = sum1.add(DoubleVector.fromArray(SPECIES, x, 0, columns, at1 + i)
                    .mul(DoubleVector.fromArray(SPECIES, values, at1 + i)));
            sum2 = sum2.add(DoubleVector.fromArray(SPECIES, x, 0, columns, at2 + i)
                    .mul(DoubleVector.fromArray(SPECIES, values, at2 + i)));
            sum3 = sum3.add(DoubleVector.fromArray(SPECIES, x, 0, columns, at3 + i)
                    .mul(DoubleVector.fromArray(SPECIES, values, at3 + i)));
        }
        int row = chunk * C;
        int gap = quarter * C;
        sum0.add(DoubleVector.fromArray(SPECIES, y, row)).intoArray(y, row);
        sum1.add(DoubleVector.fromArray(SPECIES, y, row + gap)).intoArray(y, row + gap);
        sum2.add(DoubleVector.fromArray(SPECIES, y, row + 2 * gap)).intoArray(y, row + 2 * gap);
        sum3.add(DoubleVector.fromArray(SPECIES, y, row + 3 * gap)).intoArray(y, row + 3 * gap);
        return shortest;
    }

    private void multiplyRest(int chunk, int done) {
        DoubleVector sum = DoubleVector.fromArray(SPECIES, y, chunk * C);
        for (int at = chunkStart[chunk] + done, end = chunkStart[chunk + 1]; at < end; at += slotStride) {
            sum = sum.add(DoubleVector.fromArray(SPECIES, x, 0, columns, at)
                    .mul(DoubleVector.fromArray(SPECIES, values, at)));
        }
        sum.intoArray(y, chunk * C);
    }
}
