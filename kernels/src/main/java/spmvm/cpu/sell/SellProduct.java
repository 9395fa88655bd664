package spmvm.cpu.sell;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.LoopSource;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.XAccess;
import spmvm.cpu.product.LoopForms;
import spmvm.cpu.product.Ownership;
import spmvm.cpu.product.PlacedValues;
import spmvm.cpu.product.Placement;
import spmvm.cpu.product.Product;
import spmvm.cpu.product.Units;
import spmvm.cpu.product.Vectors;
import spmvm.cpu.wide.WideProduct;
import spmvm.kernel.Variant;
import spmvm.matrix.HybMatrix;
import spmvm.matrix.Precision;
import spmvm.matrix.SellMatrix;
import spmvm.support.Heap;
import spmvm.support.Lists;

/** SELL-C-σ, and HYB, which adds coordinates to an ELLPACK part. */
public final class SellProduct {
    private final LoopStyle style;
    private final Vectors vectors;
    private final int height;
    private final Arguments arguments;

    private SellProduct(SellMatrix matrix, Placement placement) {

        height = matrix.chunkHeight();
        int stripsPerChunk = Math.ceilDiv(height, SellMatrix.STRIP_HEIGHT);
        style = placement.style().narrowedTo(Math.min(height, SellMatrix.STRIP_HEIGHT));
        // The last strip is written whole, with the rows that pad it.
        int rest = matrix.rows() % height;
        int paddedRest = Math.min(height, Math.ceilDiv(rest, SellMatrix.STRIP_HEIGHT) * SellMatrix.STRIP_HEIGHT);
        MemorySegment y = placement.zeros(matrix.rows() - rest + paddedRest, placement.inOrder(matrix::firstRow));
        vectors = new Vectors(placement, style, matrix.cols() + 1, y);
        Ownership entries = stripsPerChunk == 1
                ? placement.inOrder(chunk -> matrix.chunkStart()[chunk])
                : entriesOfStrips(matrix, stripsPerChunk);
        int[] firstSlots =
                Arrays.stream(matrix.chunkStart()).map(start -> start / height).toArray();
        int step = stripsPerChunk == 1 ? height : 1;
        arguments = vectors.arguments()
                .with(
                        Operand.FIRST_SLOT,
                        placement.ints(firstSlots, placement.inOrder(strip -> strip / stripsPerChunk)))
                .with(
                        Operand.COLUMNS,
                        placement.columns((int) matrix.storedEntries(), step, matrix::copyColumns, style, entries))
                .with(Operand.VALUES, placeValues(matrix, placement, step, entries));
    }

    private static MemorySegment placeValues(SellMatrix matrix, Placement placement, int step, Ownership entries) {
        Precision stored = placement.operation().valuePrecision();
        MemorySegment values =
                placement.reserve((int) matrix.storedEntries(), stored.bytes(), 0, entries, (array, from, to) -> {
                    double[] buffer = new double[Math.min(Placement.VALUES_PER_COPY / step * step, to - from)];
                    for (int first = from, count; first < to; first += count) {
                        count = Math.min(buffer.length, to - first);
                        matrix.copyValues(first, first + count, buffer);
                        stored.store(buffer, array.asSlice((long) first * stored.bytes()), 0, count);
                    }
                });
        return placement.register(new PlacedValues(
                values, matrix::values, visitor -> visitEntries(matrix, visitor), PlacedValues.Mirroring.NONE));
    }

    private static void visitEntries(SellMatrix matrix, PlacedValues.Visitor visitor) {
        int height = matrix.chunkHeight();
        int[] rowLength = matrix.rowLength();
        int[] columns = matrix.columns();
        for (int row = 0; row < matrix.rows(); row++) {
            int index = matrix.chunkStart()[row / height] + row % height;
            for (int slot = 0; slot < rowLength[row]; slot++, index += height) {
                visitor.visit(index, row, columns[index]);
            }
        }
    }

    private boolean walksStreams(LoopStyle chosen) {
        return height == chosen.lanes() && !chosen.isScalar() && chosen.access() == XAccess.GATHER;
    }

    private Units strips(LoopStyle chosen) {
        return walksStreams(chosen)
                ? new SellStreamsLoop(chosen).inPowersOfTwo(arguments)
                : Units.of(new SellLoop(chosen, height), arguments);
    }

    private String name(LoopStyle chosen) {
        return walksStreams(chosen)
                ? "sell-streams-" + chosen.bits() + "x" + SellStreamsLoop.STREAMS
                : new SellLoop(chosen, height).name();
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

    /** The hand-written loop keeps all its arrays on the Java heap, and gives each chunk to one thread. */
    private static Product placePlain(SellMatrix matrix, Placement placement) {
        int height = matrix.chunkHeight();
        Heap.require(
                matrix.storedBytes(Precision.DOUBLE) + Double.BYTES * ((long) matrix.cols() + matrix.rows() + height),
                "the plain kernel");
        double[] x = new double[matrix.cols() + 1];
        double[] y = new double[matrix.chunks() * height];
        int[] columns = Arrays.stream(matrix.columns())
                .parallel()
                .map(placement::column)
                .toArray();
        PlainSell sell = new PlainSell(
                height, matrix.chunkStart().clone(), columns, matrix.values().clone(), x, y);
        LoopSource loop = (_, _) -> (from, to, _) -> sell.multiply(from, to);
        Units chunks = Units.of(
                loop, Arguments.NONE, strip -> Math.ceilDiv(strip, Math.ceilDiv(height, SellMatrix.STRIP_HEIGHT)));
        Vectors vectors =
                new Vectors(placement, MemorySegment.ofArray(x), MemorySegment.ofArray(y), Vectors.Spacing.DENSE);
        LoopForms forms = new LoopForms(placement.styleWithoutGathers(), LoopForms.Reading.IN_ORDER, false);
        return Product.of(vectors, forms, _ -> "sell-plain-" + PlainSell.bits(), _ -> chunks);
    }

    public static Product place(SellMatrix matrix, Placement placement) {
        if (placement.options().variant() == Variant.PLAIN) {
            return placePlain(matrix, placement);
        }
        if (!placement.operation().isPlain()) {
            return WideProduct.place(matrix, placement);
        }
        SellProduct sell = new SellProduct(matrix, placement);
        LoopForms forms = new LoopForms(sell.style, LoopForms.Reading.SCATTERED_IN_ANY_WIDTH, true);
        return Product.of(sell.vectors, forms, sell::name, sell::strips);
    }

    public static Product place(HybMatrix matrix, Placement placement) {

        SellProduct ellpack = new SellProduct(matrix.ellpack(), placement);
        Ownership entries = placement.inOrder(matrix::overflowBefore);
        Arguments arguments = ellpack.vectors
                .arguments()
                .with(CoordinateLoop.ROWS, placement.ints(matrix.overflowRows(), entries))
                .with(Operand.COLUMNS, placement.columns(matrix.overflowColumns(), ellpack.style, entries))
                .with(Operand.VALUES, placement.values(matrix.overflowValues(), entries, visitor -> {
                    for (int entry = 0; entry < matrix.overflowRows().length; entry++) {
                        visitor.visit(entry, matrix.overflowRows()[entry], matrix.overflowColumns()[entry]);
                    }
                }));
        LoopForms forms = new LoopForms(ellpack.style, LoopForms.Reading.SCATTERED_IN_ANY_WIDTH, false);
        return Product.of(ellpack.vectors, forms, style -> ellpack.name(style) + "+coo", style -> {
            Units overflow = Units.of(new CoordinateLoop(style.withLanes(1)), arguments, matrix::overflowBefore);
            return (from, to) -> Lists.concat(ellpack.strips(style).calls(from, to), overflow.calls(from, to));
        });
    }
}
