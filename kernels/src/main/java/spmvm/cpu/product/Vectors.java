package spmvm.cpu.product;

import java.lang.foreign.MemorySegment;
import java.util.function.UnaryOperator;
import spmvm.cpu.latency.ProductSampler;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.kernel.StoredVectors;
import spmvm.matrix.Permutation;

/** A kernel's x and y, in the stored order and the kernel's precision. A place counts rows of X or Y. */
public final class Vectors {
    final StoredVector x;
    final StoredVector y;
    private final Placement placement;
    private final Operation operation;

    /** What the loops read as x. */
    private MemorySegment multiplied;

    /** The vector has a margin of zeros at both ends. Of every {@code stride} places between, it fills the first {@code used}. */
    public record Spacing(int margin, int used, int stride) {
        public static final Spacing DENSE = new Spacing(0, 1, 1);

        boolean hasGaps() {
            return used != stride;
        }

        public int placeOf(int position) {
            return margin + (hasGaps() ? position / used * stride + position % used : position);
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
        this(placement, placement.newX(style, xRows), y, Spacing.DENSE);
    }

    public Vectors(Placement placement, MemorySegment x, MemorySegment y, Spacing spacing) {
        multiplied = x;
        this.placement = placement;
        operation = placement.operation();
        Permutation numbering = placement.options().get(KernelOptions.NUMBERING);
        this.x = new StoredVector(x, placement.matrix().columnOrder().after(numbering), spacing, operation);
        this.y = new StoredVector(y, placement.matrix().rowOrder().after(numbering), spacing, operation);
    }

    /** Lets the loops read another array in place of x, which the product fills from x. */
    public void readInPlaceOfX(MemorySegment other) {
        multiplied = other;
    }

    int rowBytes() {
        return operation.rowBytes();
    }

    ProductSampler.Subject asSampled() {
        return new ProductSampler.Subject(placement.matrix(), multiplied, rowBytes(), x.spacing::placeOf);
    }

    /** x and y, to which a format adds its own arrays. */
    public Arguments arguments() {
        return Arguments.NONE.with(Operand.X, multiplied).with(Operand.Y, y.array);
    }

    /** Adds a real value times a stored row of X to one of Y, for the slow loop that skips padding. */
    void addProduct(int row, double value, int column) {
        for (int part = 0; part < operation.width(); part++) {
            y.set(row, part, y.get(row, part) + operation.asMultiplied(value) * x.get(column, part));
        }
    }

    public void setX(double[] callers) {
        x.order.requireSize(callers, operation.width());
        placement.forRows(x.order.size(), (from, to) -> x.copyFrom(callers, from, to));
    }

    public void clearY() {
        placement.forRows(y.length(), y::clear);
    }

    public void readY(double[] callers) {
        y.order.requireSize(callers, operation.width());
        placement.forRows(y.order.size(), (from, to) -> y.copyTo(callers, from, to));
    }

    /** A thread's part of copying a caller's x in. */
    public void copyX(double[] callers, int thread) {
        placement.forShare(thread, x.order.size(), (from, to) -> x.copyFrom(callers, from, to));
    }

    /** A thread's part of clearing y. */
    public void clearY(int thread) {
        placement.forShare(thread, y.length(), y::clear);
    }

    /** A thread's part of copying y out. */
    public void copyY(double[] callers, int thread) {
        placement.forShare(thread, y.order.size(), (from, to) -> y.copyTo(callers, from, to));
    }

    /** Views without margins and slack. {@code lend} ties native memory to the kernel's life. */
    StoredVectors share(UnaryOperator<MemorySegment> lend) {
        return new StoredVectors(
                lend.apply(x.withoutMargins()), lend.apply(y.withoutMargins()), x::elementOf, y::elementOf);
    }
}
