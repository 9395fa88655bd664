package spmvm.cpu.product;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import spmvm.kernel.KernelOptions;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.matrix.SparseMatrix;
import spmvm.matrix.Symmetry;
import spmvm.support.Heap;

/** Says for each stored value which entry of the caller's CRS matrix it is, so that new values can take their places. */
public final class ValueMap {

    /** Pieces span this many places. They are visited in the order of their rows, so that the new values are read from a near cache. */
    private static final int PIECE = 1024;

    private final CrsMatrix pattern;
    private final Precision precision;
    private final double tolerance;

    private final List<Piece> pieces;

    /**
     * If one triangle is stored: for each entry, the one whose value is multiplied in its place, or its own
     * number with all bits inverted if its mirror image is not in the pattern.
     */
    private final int[] images;

    /**
     * Some places of an array, counted from {@code first}, with the entry that each holds.
     *
     * @param isHalved whether they hold half of it
     */
    public record Piece(
            MemorySegment array, int first, char[] offsets, int[] sources, boolean isHalved, int firstRow) {}

    /** Throws {@link IllegalArgumentException} unless the matrix has the pattern that was placed. */
    ValueMap(Placement placement, Vectors vectors, CrsMatrix pattern) {
        SparseMatrix stored = placement.matrix();
        if (pattern.rows() != stored.rows() || pattern.cols() != stored.cols() || pattern.nnz() != stored.nnz()) {
            throw anotherPattern();
        }
        pattern.requireIntact();
        this.pattern = pattern;
        precision = placement.operation().valuePrecision();
        tolerance = placement.options().get(KernelOptions.EXACT_SYMMETRY) ? 0 : Symmetry.ROUNDING;
        Heap.require(Integer.BYTES * stored.storedEntries() + 10L * stored.nnz(), "the places of the values");
        boolean isTriangle =
                placement.values().stream().anyMatch(each -> each.mirroring() != PlacedValues.Mirroring.NONE);
        images = new int[isTriangle ? pattern.nnz() : 0];
        Arrays.parallelSetAll(images, entry -> ~entry);
        pieces = placement.values().parallelStream()
                .flatMap(values -> locate(values, vectors).stream())
                .sorted(Comparator.comparingInt(Piece::firstRow))
                .toList();
    }

    private static IllegalArgumentException anotherPattern() {
        return new IllegalArgumentException("the new values belong to another pattern, which needs a new kernel");
    }

    private int entryAt(int row, int column) {
        return Arrays.binarySearch(pattern.columns(), pattern.rowStart()[row], pattern.rowStart()[row + 1], column);
    }

    private List<Piece> locate(PlacedValues values, Vectors vectors) {
        int[] sources = new int[(int) (values.array().byteSize() / precision.bytes())];
        int[] firstRows = new int[Math.ceilDiv(sources.length, PIECE)];
        BitSet halved = new BitSet();
        Arrays.fill(sources, -1);
        Arrays.fill(firstRows, Integer.MAX_VALUE);
        values.entries().forEach((index, storedRow, storedColumn) -> {
            int row = vectors.y.order.originalAt(storedRow);
            int column = vectors.x.order.originalAt(storedColumn);
            int entry = entryAt(row, column);
            if (entry < 0) {
                throw anotherPattern();
            }
            sources[index] = entry;
            if (row == column && values.mirroring() == PlacedValues.Mirroring.ALL) {
                halved.set(index);
            }
            firstRows[index / PIECE] = Math.min(firstRows[index / PIECE], storedRow);
            int image = images.length == 0 ? -1 : entryAt(column, row);
            if (image >= 0) {
                images[entry] = entry;
                images[image] = entry;
            }
        });
        List<Piece> found = new ArrayList<>();
        for (int piece = 0; piece < firstRows.length; piece++) {
            int first = piece * PIECE;
            for (boolean isHalved : halved.isEmpty() ? List.of(false) : List.of(false, true)) {
                int[] places = IntStream.range(first, first + Math.min(PIECE, sources.length - first))
                        .filter(place -> sources[place] >= 0 && halved.get(place) == isHalved)
                        .toArray();
                char[] offsets = new char[places.length];
                for (int i = 0; i < places.length; i++) {
                    offsets[i] = (char) (places[i] - first);
                    places[i] = sources[places[i]];
                }
                found.add(new Piece(values.array(), first, offsets, places, isHalved, firstRows[piece]));
            }
        }
        found.removeIf(piece -> piece.offsets().length == 0);
        return found;
    }

    public List<Piece> pieces() {
        return pieces;
    }

    /** Empty unless one triangle is stored. */
    public int[] images() {
        return images;
    }

    /** The share of its Σ|a| by which mirroring may change a row. */
    public double tolerance() {
        return tolerance;
    }

    /** Stores a matrix's values, or throws {@link IllegalArgumentException} before it has changed any. */
    void store(CrsMatrix matrix, Placement placement) {
        if (matrix.cols() != pattern.cols()
                || !Arrays.equals(matrix.rowStart(), pattern.rowStart())
                || !Arrays.equals(matrix.columns(), pattern.columns())) {
            throw anotherPattern();
        }
        double[] values = matrix.values();
        if (images.length > 0) {
            AtomicInteger firstBreach = new AtomicInteger(matrix.rows());
            placement
                    .team()
                    .run(thread -> placement.forShare(thread, matrix.rows(), (from, to) -> {
                        for (int row = from; row < to; row++) {
                            if (!isMirrored(values, row)) {
                                firstBreach.accumulateAndGet(row, Math::min);
                            }
                        }
                    }));
            if (firstBreach.get() < matrix.rows()) {
                throw new IllegalArgumentException("the format stores one triangle, but the new values of row "
                        + firstBreach.get() + ", counted from 0, are not symmetric or not finite");
            }
        }
        placement
                .team()
                .run(thread -> placement.forShare(
                        thread,
                        pieces.size(),
                        (from, to) -> pieces.subList(from, to).forEach(piece -> store(values, piece))));
    }

    private boolean isMirrored(double[] values, int row) {
        double size = 0;
        double change = 0;
        for (int entry = pattern.rowStart()[row]; entry < pattern.rowStart()[row + 1]; entry++) {
            // A branch here would often be mispredicted, and keep the loads from overlapping.
            int lacksImage = images[entry] >> 31;
            size += Math.abs(values[entry]);
            change += Math.abs(values[entry] - values[images[entry] ^ lacksImage] * (1 + lacksImage));
        }
        return precision.isFinite(size) && change <= tolerance * size;
    }

    private void store(double[] values, Piece piece) {
        double factor = piece.isHalved() ? 0.5 : 1;
        for (int i = 0; i < piece.sources().length; i++) {
            precision.store(
                    piece.array(), (long) piece.first() + piece.offsets()[i], factor * values[piece.sources()[i]]);
        }
    }
}
