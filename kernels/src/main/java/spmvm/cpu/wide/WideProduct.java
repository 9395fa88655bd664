package spmvm.cpu.wide;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.MemorySegment;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.product.LoopForms;
import spmvm.cpu.product.Ownership;
import spmvm.cpu.product.Placement;
import spmvm.cpu.product.Product;
import spmvm.cpu.product.Units;
import spmvm.cpu.product.Vectors;
import spmvm.kernel.Operation;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.SellMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.support.Indices;

/**
 * CRS and SELL, times several vectors or with complex values. The registers hold the sums of only a few rows, so the
 * threads' copy has each SELL chunk cut into groups of that many, with the chunk's padding, one after another.
 */
public record WideProduct(SparseMatrix matrix, Placement placement, int rows, int[] firstSlot, Entries source) {

    /** Where a group's first entry lies in these arrays, and how far on that of its next slot. */
    record Entries(
            int[] columns, double[] values, double @Nullable [] imaginary, IntUnaryOperator firstOfGroup, int step) {}

    @FunctionalInterface
    private interface Copy {
        void entry(int source, long target);
    }

    public static Product place(CrsMatrix crs, Placement placement) {
        Entries entries =
                new Entries(crs.columns(), crs.values(), crs.imaginary().orElse(null), row -> crs.rowStart()[row], 1);
        return new WideProduct(crs, placement, 1, crs.rowStart(), entries).place("crs", row -> row);
    }

    public static Product place(SellMatrix sell, Placement placement) {
        int height = sell.chunkHeight();
        int rows = RowSums.rowsInStep(placement.styleWithoutGathers(), placement.operation(), height);
        int[] firstSlot = Indices.starts(IntStream.range(0, Math.ceilDiv(sell.rows(), rows))
                .map(group -> sell.chunkLength(group * rows / height)));
        Entries entries = new Entries(
                sell.columns(),
                sell.values(),
                sell.imaginary().orElse(null),
                group -> sell.chunkStart()[group * rows / height] + group * rows % height,
                height);
        IntUnaryOperator firstGroup =
                strip -> strip == sell.units() ? firstSlot.length - 1 : sell.firstRow(strip) / rows;

        return new WideProduct(sell, placement, rows, firstSlot, entries).place("sell", firstGroup);
    }

    private Product place(String format, IntUnaryOperator firstGroup) {
        Operation operation = placement.operation();
        LoopStyle style = placement.styleWithoutGathers();
        MemorySegment y = placement.zeros(
                (firstSlot.length - 1) * rows, placement.inOrder(unit -> firstGroup.applyAsInt(unit) * rows));
        Vectors vectors = new Vectors(placement, style, matrix.cols() + (matrix instanceof SellMatrix ? 1 : 0), y);
        Ownership slots = placement.inOrder(unit -> firstSlot[firstGroup.applyAsInt(unit)]);
        int slotCount = firstSlot[firstSlot.length - 1];
        Placement.Initializer copyColumns = (array, from, to) -> copySlots(
                from,
                to,
                (entry, target) -> array.setAtIndex(JAVA_INT, target, placement.column(source.columns()[entry])));
        Placement.Initializer copyValues =
                (array, from, to) -> copySlots(from, to, (entry, target) -> copyValue(operation, entry, array, target));
        MemorySegment columns =
                placement.reserve(slotCount, rows * Integer.BYTES, placement.lookAheadBytes(), slots, copyColumns);
        MemorySegment values = placement.reserve(slotCount, rows * operation.valueBytes(), 0, slots, copyValues);
        Arguments arguments = vectors.arguments()
                .with(Operand.FIRST_SLOT, placement.ints(firstSlot, placement.inOrder(firstGroup)))
                .with(WideLoop.COLUMNS, columns)
                .with(Operand.VALUES, values);

        LoopStyle widest = style.narrowedTo(operation.width());
        String name = format
                + (operation.complex() ? "-complex-" : "-wide-")
                + (widest.isScalar() ? "scalar" : widest.bits());
        return Product.of(
                vectors,
                new LoopForms(style, LoopForms.Reading.SCATTERED, true),
                _ -> name,
                each -> Units.of(new WideLoop(each, operation, rows), arguments, firstGroup));
    }

    private void copySlots(int from, int to, Copy copy) {
        int group = Indices.firstWhere(firstSlot.length, each -> firstSlot[each] > from) - 1;
        for (int slot = from; slot < to; slot++) {
            while (firstSlot[group + 1] <= slot) {
                group++;
            }
            int first = source.firstOfGroup().applyAsInt(group) + (slot - firstSlot[group]) * source.step();
            for (int row = 0; row < rows; row++) {
                copy.entry(first + row, (long) slot * rows + row);
            }
        }
    }

    private void copyValue(Operation operation, int entry, MemorySegment array, long target) {
        double[] imaginary = source.imaginary();
        operation.write(array, target, source.values()[entry], imaginary == null ? 0 : imaginary[entry]);
    }
}
