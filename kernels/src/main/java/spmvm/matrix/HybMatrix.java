package spmvm.matrix;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import spmvm.support.Heap;
import spmvm.support.Indices;

/**
 * Bell and Garland's hybrid: ELLPACK for the first entries of each row, and coordinates, in row order, for the overflow.
 * The units of work are the ELLPACK part's strips.
 */
public final class HybMatrix extends ConvertedMatrix {
    /** ELLPACK is taken to be three times as fast per entry, so a slot pays if a third of the rows fill it. */
    private static final int ELLPACK_ADVANTAGE = 3;

    private final SellMatrix ellpack;
    private final int[] overflowRows;
    private final CrsMatrix overflow;

    /** Throws {@link spmvm.support.UnavailableException} if it would not fit. */
    public HybMatrix(CrsMatrix source) {
        super(source);
        int rows = source.rows();
        int width = ellpackWidth(source);
        Heap.require(16L * source.nnz(), "HYB");
        int[] all = IntStream.range(0, rows).toArray();
        IntUnaryOperator firstOverflow =
                row -> source.rowLength(row) > width ? source.columns()[source.rowStart()[row] + width] : source.cols();
        CrsMatrix real = source.withValues(source.values());
        ellpack = SellMatrix.ellpack(
                real.selected(all, cols(), (row, column) -> column < firstOverflow.applyAsInt(row) ? column : -1));
        overflow = real.selected(all, cols(), (row, column) -> column < firstOverflow.applyAsInt(row) ? -1 : column);
        overflowRows = new int[overflow.nnz()];
        for (int row = 0; row < rows; row++) {
            Arrays.fill(overflowRows, overflow.rowStart()[row], overflow.rowStart()[row + 1], row);
        }
    }

    private static int ellpackWidth(CrsMatrix source) {
        int[] lengths = IntStream.range(0, source.rows()).map(source::rowLength).toArray();
        Arrays.parallelSort(lengths);
        return lengths.length == 0 ? 0 : lengths[lengths.length - Math.ceilDiv(lengths.length, ELLPACK_ADVANTAGE)];
    }

    /** The first entries of each row. */
    public SellMatrix ellpack() {
        return ellpack;
    }

    /** The row of each overflow entry, ascending. */
    public int[] overflowRows() {
        return overflowRows;
    }

    /** The column of each overflow entry. */
    public int[] overflowColumns() {
        return overflow.columns();
    }

    /** The value of each overflow entry. */
    public double[] overflowValues() {
        return overflow.values();
    }

    /** The number of overflow entries in the rows before a unit. */
    public int overflowBefore(int unit) {
        return overflow.rowStart()[Math.min(rows(), unit * SellMatrix.STRIP_HEIGHT)];
    }

    @Override
    public long storedEntries() {
        return ellpack.storedEntries() + overflowRows.length;
    }

    @Override
    public long streamedBytes(Precision precision) {
        return ellpack.streamedBytes(precision) + overflowRows.length * (precision.bytes() + 2L * Integer.BYTES);
    }

    @Override
    public long storedBytes(Precision precision) {
        return streamedBytes(precision) + (long) Integer.BYTES * (units() + 1);
    }

    @Override
    public void requireIntact() {
        ellpack.requireIntact();
        Indices.requireBelow(overflowRows, rows(), "row");
        Indices.requireBelow(overflow.columns(), cols(), "column");
    }

    @Override
    public int units() {
        return ellpack.units();
    }

    @Override
    public long workBefore(int unit) {
        return ellpack.workBefore(unit) + 2L * overflowBefore(unit);
    }

    @Override
    public void replay(int from, int to, MemoryAccesses accesses) {
        ellpack.replay(from, to, accesses);
        replayOverflow(from, to, accesses);
    }

    void replayOverflow(int from, int to, MemoryAccesses accesses) {
        int count = overflowBefore(to) - overflowBefore(from);
        accesses.entries(3, overflow.columns(), overflowBefore(from), count);
        accesses.stream(5, Integer.BYTES, overflowBefore(from), count);
        for (int entry = overflowBefore(from); entry < overflowBefore(to); entry++) {
            accesses.updateY(overflowRows[entry], 1);
        }
    }
}
