package spmvm.cpu.product;

import java.lang.foreign.MemorySegment;
import java.util.Objects;
import java.util.function.UnaryOperator;
import spmvm.cpu.latency.ProductSampler;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.kernel.Operation;
import spmvm.kernel.StoredVectors;
import spmvm.matrix.Permutation;

/** A kernel's x and y, in the stored order and the kernel's precision. A place counts rows of X or Y. */
public final class Vectors {

    private final Placement placement;
    private final Operation operation;
    private final int width;
    private final Permutation rowOrder;
    private final Permutation columnOrder;
    private final Spacing spacing;

    private final MemorySegment x;
    private final MemorySegment y;

    /** The vector has a margin of zeros at both ends. Of every {@code stride} places between, it fills the first {@code used}. */
    public record Spacing(int margin, int used, int stride) {
        public static final Spacing DENSE = new Spacing(0, 1, 1);

        public int placeOf(int position) {
            return margin + (used == stride ? position : position / used * stride + position % used);
        }
    }

    /** For a format without padding, whose loops touch nothing behind the ends of x and y. */
    public Vectors(Placement placement, LoopStyle style, Ownership rows) {
        this(
                placement,
                style,
                placement.matrix().cols(),
                placement.zeros(placement.matrix().rows(), rows));
    }

    /** With an x of {@code xRows} rows. Those behind the matrix's columns stay 0, for the padding to read. */
    public Vectors(Placement placement, LoopStyle style, int xRows, MemorySegment y) {
        boolean isOnHeap = placement.compiler().keepsXOnHeap(style);
        this(placement, isOnHeap ? style.precision().newArray(xRows) : placement.sharedZeros(xRows), y, Spacing.DENSE);
    }

    public Vectors(Placement placement, MemorySegment x, MemorySegment y, Spacing spacing) {
        this.placement = placement;
        operation = placement.operation();
        width = operation.width();
        rowOrder = placement.matrix().rowOrder();
        columnOrder = placement.matrix().columnOrder();
        this.spacing = spacing;
        this.y = y;
        this.x = x;
    }

    int rowBytes() {
        return operation.rowBytes();
    }

    ProductSampler.Subject asSampled() {
        return new ProductSampler.Subject(placement.matrix(), x, rowBytes(), spacing::placeOf);
    }

    /** x and y, to which a format adds its own arrays. */
    public Arguments arguments() {
        return Arguments.NONE.with(Operand.X, x).with(Operand.Y, y);
    }

    /** Adds a real value times a row of X to a row of Y, for the slow loops that skip padding. */
    public void addProduct(int yPlace, double value, int xPlace) {
        for (int part = 0; part < width; part++) {
            set(y, yPlace, part, get(y, yPlace, part) + operation.asMultiplied(value) * get(x, xPlace, part));
        }
    }

    private double get(MemorySegment vector, int place, int part) {
        return operation.precision().load(vector, (long) place * width + part);
    }

    private void set(MemorySegment vector, int place, int part, double value) {
        operation.precision().store(vector, (long) place * width + part, value);
    }

    public void setX(double[] original) {
        columnOrder.requireSize(original, width);
        placement.forRows(columnOrder.size(), (from, to) -> {
            if (columnOrder.isIdentity() && spacing.equals(Spacing.DENSE)) {
                operation.precision().store(original, x, from * width, to * width);
                return;
            }
            for (int position = from; position < to; position++) {
                for (int part = 0; part < width; part++) {
                    set(x, spacing.placeOf(position), part, original[columnOrder.originalAt(position) * width + part]);
                }
            }
        });
    }

    public void clearY() {
        long bytes = rowBytes();
        placement.forRows(
                (int) (y.byteSize() / bytes),
                (from, to) -> y.asSlice(from * bytes, (to - from) * bytes).fill((byte) 0));
    }

    public void readY(double[] original) {
        rowOrder.requireSize(original, width);
        placement.forRows(rowOrder.size(), (from, to) -> {
            if (rowOrder.isIdentity() && spacing.equals(Spacing.DENSE)) {
                operation.precision().load(y, original, from * width, to * width);
                return;
            }

            for (int position = from; position < to; position++) {
                for (int part = 0; part < width; part++) {
                    original[rowOrder.originalAt(position) * width + part] = get(y, spacing.placeOf(position), part);
                }
            }
        });
    }

    /** Views without margins and slack. {@code lend} ties native memory to the kernel's life. */
    StoredVectors share(UnaryOperator<MemorySegment> lend) {
        return new StoredVectors(
                lend.apply(withoutMargins(x, columnOrder)),
                lend.apply(withoutMargins(y, rowOrder)),
                column -> elementOf(columnOrder.positionOf(Objects.checkIndex(column, columnOrder.size()))),
                row -> elementOf(rowOrder.positionOf(Objects.checkIndex(row, rowOrder.size()))));
    }

    private long elementOf(int position) {
        return (long) (spacing.placeOf(position) - spacing.margin()) * width;
    }

    private MemorySegment withoutMargins(MemorySegment vector, Permutation order) {
        return vector.asSlice(
                (long) spacing.margin() * operation.rowBytes(),
                elementOf(order.size()) * operation.precision().bytes());
    }
}
