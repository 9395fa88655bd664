package spmvm.cpu.sell;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * y += A·x for SELL-C-σ, written by hand in the Vector API. {@code --kernel plain} runs it. All other kernels run loops
 * that are generated, such as {@link SellLoop}.
 *
 * @param height the paper's C
 */
record PlainSell(int height, int[] chunkStart, int[] columns, double[] values, double[] x, double[] y) {
    private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;

    static int bits() {
        return SPECIES.vectorBitSize();
    }

    void multiply(int fromChunk, int toChunk) {
        for (int chunk = fromChunk; chunk < toChunk; chunk++) {
            int lane = 0;
            for (; lane + SPECIES.length() <= height; lane += SPECIES.length()) {
                multiplyVectorOfRows(chunk, lane);
            }
            for (; lane < height; lane++) {
                multiplyRow(chunk, lane);
            }
        }
    }

    /** A chunk is stored column by column, so each lane of a vector sums one row. */
    private void multiplyVectorOfRows(int chunk, int lane) {
        DoubleVector sum = DoubleVector.fromArray(SPECIES, y, chunk * height + lane);
        for (int entry = chunkStart[chunk] + lane; entry < chunkStart[chunk + 1]; entry += height) {
            DoubleVector value = DoubleVector.fromArray(SPECIES, values, entry);
            DoubleVector gathered = DoubleVector.fromArray(SPECIES, x, 0, columns, entry);
            sum = sum.add(value.mul(gathered));
        }
        sum.intoArray(y, chunk * height + lane);
    }

    /** The same for one of the rows that fill no vector. */
    private void multiplyRow(int chunk, int lane) {
        double sum = y[chunk * height + lane];
        for (int entry = chunkStart[chunk] + lane; entry < chunkStart[chunk + 1]; entry += height) {
            sum += values[entry] * x[columns[entry]];
        }
        y[chunk * height + lane] = sum;
    }
}
