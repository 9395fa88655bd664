package spmvm.cpu.sell;

import java.util.Arrays;
import spmvm.cpu.jit.Loop;
import spmvm.cpu.jit.LoopStyle;
import spmvm.cpu.jit.Loops;
import spmvm.cpu.jit.Operands;
import spmvm.cpu.jit.XAccess;
import spmvm.cpu.product.Ownership;
import spmvm.cpu.product.Product;
import spmvm.cpu.product.ReadAhead;
import spmvm.cpu.product.Site;
import spmvm.cpu.product.UnitLoop;
import spmvm.cpu.product.Vectors;
import spmvm.cpu.wide.WideProduct;
import spmvm.matrix.HybMatrix;
import spmvm.matrix.SellMatrix;

/** SELL-C-σ, and HYB, which adds coordinates to an ELLPACK part. */
public final class SellProduct {
    private final LoopStyle style;
    private final Vectors vectors;
    private final UnitLoop strips;
    private final String name;

    private SellProduct(SellMatrix matrix, Site site) {
        int height = matrix.chunkHeight();
        int stripsPerChunk = Math.ceilDiv(height, SellMatrix.STRIP_HEIGHT);
        style = site.styleForScatteredX().narrowedTo(Math.min(height, SellMatrix.STRIP_HEIGHT));
        vectors = new Vectors(
                site,
                matrix,
                style,
                site.inOrder(
                        strip -> strip / stripsPerChunk * height + strip % stripsPerChunk * SellMatrix.STRIP_HEIGHT));
        Ownership entries = stripsPerChunk == 1
                ? site.inOrder(chunk -> matrix.chunkStart()[chunk])
                : entriesOfStrips(matrix, stripsPerChunk);
        int[] firstSlots =
                Arrays.stream(matrix.chunkStart()).map(start -> start / height).toArray();
        Operands operands = vectors.operands()
                .withEntries(
                        site.ints(firstSlots, site.inOrder(strip -> strip / stripsPerChunk)),
                        site.columns(matrix.columns(), style, entries),
                        site.values(matrix.values(), entries));
        if (height == style.lanes() && !style.isScalar() && style.access() == XAccess.GATHER) {
            strips = SellStreamsLoop.over(operands, style);
            name = "sell-streams-" + style.bits() + "x" + SellStreamsLoop.STREAMS;
        } else {
            SellLoop template = new SellLoop(style, height);
            // A tall chunk's slots lie too far apart for the training data.
            Loop loop = stripsPerChunk == 1 ? Loops.trained(template) : Loops.fresh(template);
            strips = (from, to, scratch) -> loop.multiply(operands, from, to, scratch);
            name = template.name();
        }
    }

    /** Threads may share a tall chunk. Each then owns some rows of every slot. */
    private static Ownership entriesOfStrips(SellMatrix matrix, int stripsPerChunk) {
        int height = matrix.chunkHeight();
        return (from, to, elements) -> {
            for (int chunk = from / stripsPerChunk; from < to && chunk <= (to - 1) / stripsPerChunk; chunk++) {
                int firstStrip = chunk * stripsPerChunk;
                int firstLane = Math.max(0, from - firstStrip) * SellMatrix.STRIP_HEIGHT;
                int endLane = to == matrix.units()
                        ? height
                        : (int) Math.min(height, (long) (to - firstStrip) * SellMatrix.STRIP_HEIGHT);
                for (int slot = matrix.chunkStart()[chunk]; slot < matrix.chunkStart()[chunk + 1]; slot += height) {
                    elements.run(slot + firstLane, slot + endLane);
                }
            }
        };
    }

    public static Product place(SellMatrix matrix, Site site) {
        if (!site.operation().isPlain()) {
            return WideProduct.place(matrix, site);
        }
        SellProduct sell = new SellProduct(matrix, site);
        return Product.of(
                sell.name, sell.vectors, site.dealing(ReadAhead.before(sell.strips, matrix, sell.vectors, site)));
    }

    public static Product place(HybMatrix matrix, Site site) {
        site.operation().requirePlain("hyb");
        SellProduct ellpack = new SellProduct(matrix.ellpack(), site);
        Ownership entries = site.inOrder(matrix::overflowBefore);
        Operands operands = ellpack.vectors
                .operands()
                .withEntries(
                        site.ints(matrix.overflowRows(), entries),
                        site.columns(matrix.overflowColumns(), ellpack.style, entries),
                        site.values(matrix.overflowValues(), entries));
        Loop overflow = Loops.trained(new CoordinateLoop(ellpack.style.withLanes(1)));
        return Product.of(ellpack.name + "+coo", ellpack.vectors, site.dealing((from, to, scratch) -> {
            ellpack.strips.multiply(from, to, scratch);
            overflow.multiply(operands, matrix.overflowBefore(from), matrix.overflowBefore(to), scratch);
        }));
    }
}
