package spmvm.cpu;

import spmvm.kernel.KernelOptions;
import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.HybMatrix;
import spmvm.matrix.JdsMatrix;
import spmvm.matrix.Precision;
import spmvm.matrix.SellMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.support.UnavailableException;

/** Picks the loop for a format, precision and vector width. A new format is registered in {@link #choose}. */
final class LoopChooser {
    private static final int NARROWEST_BITS = 128;

    private final Vectors vectors;
    private final KernelOptions options;
    private final int bits;
    private final boolean single;

    LoopChooser(Vectors vectors, KernelOptions options, int bits) {
        this.vectors = vectors;
        this.options = options;
        this.bits = bits;
        single = options.precision() == Precision.SINGLE;
    }

    NamedLoop choose(SparseMatrix matrix) {
        return switch (matrix) {
            case CrsMatrix crs -> crs(crs);
            case SellMatrix sell -> sell(sell);
            case HybMatrix hyb -> hyb(hyb);
            case JdsMatrix jds -> jds(jds);
            case PackedSellMatrix packed -> packed(packed);
            default ->
                throw new UnavailableException(
                        "the CPU has no kernel for " + matrix.getClass().getSimpleName());
        };
    }

    private NamedLoop crs(CrsMatrix matrix) {
        if (!options.alongRows() || bits == 0) {
            return named("crs-scalar", CrsScalarLoop.class, new LoopShape(0, 1), matrix);
        }
        return named(
                "crs-gather-" + bits,
                single ? CrsFloatLoop.class : CrsVectorLoop.class,
                new LoopShape(bits, 1),
                matrix);
    }

    private NamedLoop sell(SellMatrix matrix) {
        int height = matrix.chunkHeight();
        int usableBits = Math.min(
                bits,
                Integer.highestOneBit(Math.min(height, SellMatrix.STRIP_HEIGHT))
                        * options.precision().bytes()
                        * Byte.SIZE);
        if (usableBits < NARROWEST_BITS) {
            return named("sell-scalar", SellScalarLoop.class, new LoopShape(0, height), matrix);
        }
        LoopShape shape = new LoopShape(usableBits, height);
        if (!single && height == shape.lanes(Precision.DOUBLE)) {
            return named("sell-streams-" + usableBits + "x4", SellStreamsLoop.class, shape, matrix);
        }
        String name = "sell-gather-" + usableBits + "x" + shape.accumulators(options.precision());
        return named(
                height % shape.lanes(options.precision()) == 0 ? name : name + "+scalar",
                single ? SellFloatLoop.class : SellVectorLoop.class,
                shape,
                matrix);
    }

    private NamedLoop hyb(HybMatrix matrix) {
        NamedLoop ellpack = sell(matrix.ellpack());
        RangeLoop overflow =
                named("coo", OverflowLoop.class, new LoopShape(0, 1), matrix).loop();
        return new NamedLoop(ellpack.name() + "+coo", (member, from, to) -> {
            ellpack.loop().multiply(member, from, to);
            overflow.multiply(member, from, to);
        });
    }

    private NamedLoop jds(JdsMatrix matrix) {
        if (single) {
            throw new UnavailableException("jds has no single-precision kernel on the CPU; pjds has");
        }
        return named(bits == 0 ? "jds-scalar" : "jds-gather-" + bits, JdsLoop.class, new LoopShape(bits, 1), matrix);
    }

    private NamedLoop packed(PackedSellMatrix matrix) {
        if (single) {
            throw new UnavailableException("sell-packed has no single-precision kernel; sell has");
        }
        if (matrix.bits() > bits && options.variant() != Variant.AUTO) {
            throw new UnavailableException("this matrix was packed for " + matrix.bits() + "-bit vectors");
        }
        return new NamedLoop(matrix.describe(), new PackedProduct(matrix, vectors, options.threads()));
    }

    private NamedLoop named(String name, Class<? extends RangeLoop> template, LoopShape shape, SparseMatrix matrix) {
        return new NamedLoop(name, Loops.copy(RangeLoop.class, template, shape, matrix, vectors));
    }
}
