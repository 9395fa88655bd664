package spmvm.cpu;

import java.lang.invoke.MethodHandles;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;
import org.jspecify.annotations.Nullable;

/** The inner loops of the bandwidth benchmarks. They follow four streams, as one leaves some prefetchers idle. */
final class StreamLoop implements CpuStreams.Streamer {
    private static final int BITS =
            Loops.constants(MethodHandles.lookup(), LoopShape.class).bits();
    private static final int LANES = BITS / Double.SIZE;
    private static final @Nullable VectorSpecies<Double> SPECIES =
            BITS == 0 ? null : VectorShape.forBitSize(BITS).withLanes(double.class);

    @Override
    public double sum(double[] data, int from, int count) {
        int quarter = count / 4;
        if (SPECIES == null) {
            double sum = 0;
            for (int i = from; i < from + quarter; i++) {
                sum += (data[i] + data[i + quarter]) + (data[i + 2 * quarter] + data[i + 3 * quarter]);
            }
            return sum;
        }
        DoubleVector sum = DoubleVector.zero(SPECIES);
        for (int i = from; i < from + quarter; i += LANES) {
            DoubleVector low =
                    DoubleVector.fromArray(SPECIES, data, i).add(DoubleVector.fromArray(SPECIES, data, i + quarter));
            DoubleVector high = DoubleVector.fromArray(SPECIES, data, i + 2 * quarter)
                    .add(DoubleVector.fromArray(SPECIES, data, i + 3 * quarter));
            sum = sum.add(low.add(high));
        }
        return sum.reduceLanes(VectorOperators.ADD);
    }

    /** Not {@code System.arraycopy}, whose stores may bypass the cache and void the write-allocate factor. */
    @Override
    public void copy(double[] data, int from, int target, int count) {
        if (SPECIES == null) {
            for (int i = 0; i < count; i++) {
                data[target + i] = data[from + i];
            }
            return;
        }
        for (int i = 0; i < count; i += LANES) {
            DoubleVector.fromArray(SPECIES, data, from + i).intoArray(data, target + i);
        }
    }
}
