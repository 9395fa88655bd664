package spmvm.packed;

import spmvm.cpu.jit.StyleChooser;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.XAccess;
import spmvm.kernel.Choices;
import spmvm.kernel.Variant;
import spmvm.matrix.Precision;
import spmvm.support.UnavailableException;

/**
 * The loops that a matrix is packed for.
 *
 * @param fetchCost what it costs to read one scattered element of x, in bytes that could be streamed in that time
 * @param changingValues whether every value needs a full place of its own, since another may take it
 * @param scalesX whether the loops can scale x before they multiply, which only the CPU's can
 */
public record PackTarget(LoopStyle style, int fetchCost, boolean changingValues, boolean scalesX) {
    /** In cache, an entry whose x is consecutive takes about as long as streaming this many bytes from memory. */
    private static final double PLAIN_ENTRY_COST = 4;

    private static final int MOST_VECTORS = 4;

    /** For fixed values. */
    public PackTarget(LoopStyle style, int fetchCost) {
        this(style, fetchCost, false, false);
    }

    /** For fixed values. Throws {@link UnavailableException} where there are no vectors. */
    public static PackTarget of(StyleChooser chooser, Variant variant, Precision precision) {
        if (variant.isForOpenCl()) {
            // A GPU's lanes are those of a warp, and it is short of nothing but bytes.
            int lanes = variant == Variant.CHUNK ? ChunkEntries.MAX_HEIGHT / MOST_VECTORS : ChunkEntries.MAX_HEIGHT;
            return new PackTarget(
                    LoopStyle.of(precision, 0, XAccess.LOADS).withLanes(lanes), variant == Variant.CHUNK ? 4 : 2);
        }
        LoopStyle style = chooser.choose(variant, precision);
        if (style.isScalar()) {
            throw new UnavailableException("sell-packed needs vectors: "
                    + chooser.compiler().vectors().obstacle().orElse("it has no scalar kernel"));
        }
        // A chunk must be able to hold the most vectors, or fewer rows could share their columns.
        return new PackTarget(
                variant.namesWidth() ? style : style.narrowedTo(ChunkEntries.MAX_HEIGHT / MOST_VECTORS),
                chooser.fixed()
                        .get(Choices.FETCH_COST)
                        .orElseGet(
                                () -> Math.clamp(Math.round(PLAIN_ENTRY_COST * (chooser.slowdown(style) - 1)), 2, 16)),
                false,
                true);
    }

    public PackTarget forChangingValues(boolean changing) {
        return new PackTarget(style, fetchCost, changing, scalesX);
    }

    public int lanes() {
        return style.lanes();
    }

    /** Longer rows go on along the row, where threads or work-groups can share them. */
    int mostSlots() {
        return lanes() == ChunkEntries.MAX_HEIGHT ? 256 : 1024;
    }

    /** The most vectors in a chunk. */
    int mostVectors() {
        return Math.min(MOST_VECTORS, ChunkEntries.MAX_HEIGHT / lanes());
    }

    /** The vectors in a slot along one row: enough for independent sums, and few enough to need little padding. */
    int vectorsAlongRow() {
        return Math.clamp(16 / lanes(), 1, 4);
    }

    /** A window takes doubles. A gather widens its offsets as a vector, and the narrowest vectors have 64 bits. */
    public boolean reads(Encoding.Columns columns) {
        if (columns == Encoding.Columns.WINDOW && style.valueBytes() != Double.BYTES) {
            return false;
        }
        return style.access() == XAccess.LOADS
                || columns == Encoding.Columns.UNIT_STRIDE
                || columns.bytesPerLane * lanes() >= Long.BYTES;
    }
}
