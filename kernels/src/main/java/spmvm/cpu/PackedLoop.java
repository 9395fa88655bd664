package spmvm.cpu;

import java.lang.invoke.MethodHandles;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * The loop of every packed encoding. Each copy has one encoding as its constant, so the JIT keeps just one way through
 * the branches. It is a single method because vectors that pass to a method that is not inlined are allocated.
 */
final class PackedLoop implements PackedProduct.PartLoop {
    /** Gathers take their indices from an array, so narrow offsets are widened into one, with cache lines to spare. */
    static final int SCRATCH_INTS = 128;

    private static final int SCRATCH_START = 44;

    private static final Encoding ENCODING = Loops.constants(MethodHandles.lookup(), Encoding.class);
    private static final int LANES = ENCODING.lanes();
    private static final int VECTORS = ENCODING.vectors();
    private static final int GATHERS = ENCODING.shared() ? 1 : VECTORS;
    private static final boolean UNIT_STRIDE = ENCODING.columns() == Encoding.Columns.UNIT_STRIDE;
    private static final boolean WINDOW = ENCODING.columns() == Encoding.Columns.WINDOW;
    private static final boolean BYTE_OFFSETS = ENCODING.columns() == Encoding.Columns.BYTE_OFFSETS;
    private static final boolean SHORT_OFFSETS = ENCODING.columns() == Encoding.Columns.SHORT_OFFSETS;
    private static final boolean CONSTANT = ENCODING.constant();
    private static final boolean ALONG_ROW = ENCODING.alongRow();
    private static final VectorSpecies<Double> DOUBLES = species(double.class, Double.SIZE);
    private static final VectorSpecies<Long> LONGS = species(long.class, Long.SIZE);
    private static final VectorSpecies<Integer> INTS = species(int.class, Integer.SIZE);
    private static final VectorSpecies<Short> SHORTS = species(short.class, Short.SIZE);
    private static final VectorSpecies<Byte> BYTES = species(byte.class, Byte.SIZE);

    /** 1, but hidden from the JIT, so that it does not unroll: see {@link SellVectorLoop}. */
    private final int step = Integer.signum(LANES);

    private static <E> VectorSpecies<E> species(Class<E> type, int elementBits) {
        return VectorShape.forBitSize(Math.max(64, LANES * elementBits)).withLanes(type);
    }

    @Override
    public void multiply(PackedPart part, int fromChunk, int toChunk, double[] x, double[] y, int[] scratch) {
        int[] targets = part.targets();
        int[] slotStart = part.slotStart();
        double[] values = part.values();
        int[] bases = part.bases();
        byte[] bytes = part.bytes();
        short[] shorts = part.shorts();
        int[] ints = part.ints();
        int plane = part.slots() * LANES;
        int slot = slotStart[fromChunk];
        for (int chunk = fromChunk; chunk < toChunk; chunk += step) {
            DoubleVector sum0 = DoubleVector.zero(DOUBLES);
            DoubleVector sum1 = sum0;
            DoubleVector sum2 = sum0;
            DoubleVector sum3 = sum0;
            int end = slotStart[chunk + 1];
            do {
                int at = slot * GATHERS * LANES;
                DoubleVector x0;
                DoubleVector x1;
                DoubleVector x2;
                DoubleVector x3;
                if (UNIT_STRIDE) {
                    int base = bases[slot];
                    x0 = DoubleVector.fromArray(DOUBLES, x, base);
                    x1 = VECTORS > 1 ? DoubleVector.fromArray(DOUBLES, x, base + LANES) : x0;
                    x2 = VECTORS > 2 ? DoubleVector.fromArray(DOUBLES, x, base + 2 * LANES) : x0;
                    x3 = VECTORS > 3 ? DoubleVector.fromArray(DOUBLES, x, base + 3 * LANES) : x0;
                } else if (WINDOW) {
                    x0 = pick(x, bases[slot * VECTORS], bytes, at);
                    x1 = VECTORS > 1 ? pick(x, bases[slot * VECTORS + 1], bytes, at + LANES) : x0;
                    x2 = VECTORS > 2 ? pick(x, bases[slot * VECTORS + 2], bytes, at + 2 * LANES) : x0;
                    x3 = VECTORS > 3 ? pick(x, bases[slot * VECTORS + 3], bytes, at + 3 * LANES) : x0;
                } else {
                    boolean narrow = BYTE_OFFSETS || SHORT_OFFSETS;
                    for (int lane = 0; narrow && lane < GATHERS * LANES; lane += LANES) {
                        (BYTE_OFFSETS
                                        ? ByteVector.fromArray(BYTES, bytes, at + lane)
                                                .convertShape(VectorOperators.B2I, INTS, 0)
                                        : ShortVector.fromArray(SHORTS, shorts, at + lane)
                                                .convertShape(VectorOperators.S2I, INTS, 0))
                                .reinterpretAsInts()
                                .intoArray(scratch, SCRATCH_START + lane);
                    }
                    int base = narrow ? bases[slot] : 0;
                    int[] indices = narrow ? scratch : ints;
                    int first = narrow ? SCRATCH_START : at;
                    x0 = DoubleVector.fromArray(DOUBLES, x, base, indices, first);
                    x1 = GATHERS > 1 ? DoubleVector.fromArray(DOUBLES, x, base, indices, first + LANES) : x0;
                    x2 = GATHERS > 2 ? DoubleVector.fromArray(DOUBLES, x, base, indices, first + 2 * LANES) : x0;
                    x3 = GATHERS > 3 ? DoubleVector.fromArray(DOUBLES, x, base, indices, first + 3 * LANES) : x0;
                }
                int value = Alignment.DOUBLES + (CONSTANT ? slot : slot * LANES);
                DoubleVector a0 = CONSTANT
                        ? DoubleVector.broadcast(DOUBLES, values[value])
                        : DoubleVector.fromArray(DOUBLES, values, value);
                sum0 = sum0.add(x0.mul(a0));
                sum1 = VECTORS > 1
                        ? sum1.add(x1.mul(CONSTANT ? a0 : DoubleVector.fromArray(DOUBLES, values, value + plane)))
                        : sum1;
                sum2 = VECTORS > 2
                        ? sum2.add(x2.mul(CONSTANT ? a0 : DoubleVector.fromArray(DOUBLES, values, value + 2 * plane)))
                        : sum2;
                sum3 = VECTORS > 3
                        ? sum3.add(x3.mul(CONSTANT ? a0 : DoubleVector.fromArray(DOUBLES, values, value + 3 * plane)))
                        : sum3;
                slot += step;
            } while (slot < end);
            int row = targets[chunk];
            if (ALONG_ROW) {
                y[row] += sum0.reduceLanes(VectorOperators.ADD);
            } else {
                sum0.add(DoubleVector.fromArray(DOUBLES, y, row)).intoArray(y, row);
            }
            if (VECTORS > 1) {
                sum1.add(DoubleVector.fromArray(DOUBLES, y, row + LANES)).intoArray(y, row + LANES);
            }
            if (VECTORS > 2) {
                sum2.add(DoubleVector.fromArray(DOUBLES, y, row + 2 * LANES)).intoArray(y, row + 2 * LANES);
            }
            if (VECTORS > 3) {
                sum3.add(DoubleVector.fromArray(DOUBLES, y, row + 3 * LANES)).intoArray(y, row + 3 * LANES);
            }
        }
    }

    private static DoubleVector pick(double[] x, int base, byte[] offsets, int at) {
        return ByteVector.fromArray(BYTES, offsets, at)
                .convertShape(VectorOperators.B2L, LONGS, 0)
                .selectFrom(
                        DoubleVector.fromArray(DOUBLES, x, base).reinterpretAsLongs(),
                        DoubleVector.fromArray(DOUBLES, x, base + LANES).reinterpretAsLongs())
                .reinterpretAsDoubles();
    }
}
