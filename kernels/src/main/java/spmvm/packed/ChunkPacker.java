package spmvm.packed;

import java.util.stream.IntStream;
import spmvm.matrix.CrsMatrix;

/** Runs a chunk through the encoders, cheapest first. What they leave are the ends of long rows. One for each thread. */
final class ChunkPacker {
    /** A long row is cut into pieces of this many entries, which different threads may take. */
    private static final int PIECE = 2048;

    private final CrsMatrix source;
    private final ChunkOrder order;
    private final SegmentBuilder out;
    private final ValueForm usualValues;
    private final ChunkEntries rows = new ChunkEntries();
    private final ChunkEntries piece = new ChunkEntries();
    private final UnitStrideEncoder unitStride = new UnitStrideEncoder();
    private final GatherEncoder gather = new GatherEncoder();

    ChunkPacker(CrsMatrix source, EntryValues values, ChunkOrder order, Repertoire repertoire) {
        usualValues = ValueForm.usualIn(source, values, order.target());
        this.source = source;
        this.order = order;
        out = new SegmentBuilder(repertoire, values, source.cols());
    }

    PackedSegment pack(IntStream chunks) {
        chunks.forEach(this::pack);
        return out.build();
    }

    private void pack(int chunk) {
        Encoding gathered = order.encoding(chunk, usualValues);
        int firstRow = order.firstRows()[chunk];
        rows.loadRows(source, order, firstRow, gathered);
        out.aimAtRow(firstRow);
        encode(rows, gathered);
        PackTarget target = order.target();
        Encoding alongRow =
                new Encoding(gathered.columns(), target, target.vectorsAlongRow(), false, usualValues, true);
        for (int lane = 0; lane < rows.height; lane++) {
            if (rows.length[lane] > 0) {
                out.aimAtRow(firstRow + gathered.rowOf(lane));
                encodePiece(lane, 0, alongRow);
            }
        }
        out.allowCut();
        for (int lane = 0; lane < rows.height; lane++) {
            for (int done = PIECE; done < rows.length[lane]; done += PIECE) {
                out.aimAtPartialSum(firstRow + gathered.rowOf(lane));
                encodePiece(lane, done, alongRow);
                out.allowCut();
            }
        }
    }

    private void encodePiece(int lane, int done, Encoding alongRow) {
        piece.loadPiece(rows, rows.start[lane] + done, Math.min(PIECE, rows.length[lane] - done), alongRow.height());
        encode(piece, alongRow);
    }

    private void encode(ChunkEntries entries, Encoding gathered) {
        unitStride.encode(entries, gathered, out);
        gather.encode(entries, gathered, out);
    }
}
