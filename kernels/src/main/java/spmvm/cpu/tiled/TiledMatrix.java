package spmvm.cpu.tiled;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.product.CpuFormat;
import spmvm.cpu.product.LoopForms;
import spmvm.cpu.product.Ownership;
import spmvm.cpu.product.Placement;
import spmvm.cpu.product.Product;
import spmvm.cpu.product.Units;
import spmvm.cpu.product.Vectors;
import spmvm.kernel.Schedule;
import spmvm.kernel.WorkPlan;
import spmvm.matrix.ConvertedMatrix;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.MemoryAccesses;
import spmvm.matrix.Precision;
import spmvm.support.EntryArrays;
import spmvm.support.Heap;
import spmvm.support.Indices;
import spmvm.support.KeySorter;
import spmvm.support.UnavailableException;

/**
 * Panels of rows whose entries are sorted by column. A panel's part of y stays in a near cache, and x is read in
 * ascending order, so each of its cache lines is fetched once for a panel rather than once for an entry.
 *
 * <p>A panel is cut into tiles of at most 65,536 columns, so that an entry's row and column take 16 bits each. A panel is
 * a unit of work.
 */
public final class TiledMatrix extends ConvertedMatrix implements CpuFormat {
    private static final int MAX_EXTENT = 1 << Character.SIZE;

    /** Short panels gain less from sorting, and threads can even out their work only with several each. */
    private static final int FEWEST_PANELS = 32;

    private static final int FEWEST_PANELS_PER_THREAD = 4;
    private static final int SMALLEST_PANEL_ENTRIES = 4096;

    private final CrsMatrix source;
    private final int[] firstRow;
    private final int[] firstTile;
    private final int[] tileStart;
    private final int[] tileColumn;

    /** For each entry, its column within the tile and then its row within the panel, as two chars. */
    private final int[] offsets;

    private final double[] values;

    private record Tile(int start, int column) {}

    /**
     * A panel has at most {@code panelRows} rows, and at most 65,536. Throws {@link UnavailableException} if it would
     * not fit.
     */
    public TiledMatrix(CrsMatrix source, int panelRows) {
        this(source, panelRows, Runtime.getRuntime().availableProcessors());
    }

    /** Cuts the work for {@code threads} threads, rather than for all cores. */
    public TiledMatrix(CrsMatrix source, int panelRows, int threads) {
        if (panelRows < 1 || threads < 1) {
            throw new IllegalArgumentException("a panel needs at least one row and one thread");
        }
        super(source);
        Heap.require(14L * source.nnz() + 12L * source.rows(), "tiled");
        this.source = source;
        firstRow = cutIntoPanels(source, Math.min(panelRows, MAX_EXTENT), threads);
        EntryArrays entries = EntryArrays.allocate(source.nnz());
        offsets = entries.columns();
        values = entries.values();
        List<List<Tile>> tiles =
                IntStream.range(0, units()).parallel().mapToObj(this::sortPanel).toList();
        firstTile = Indices.starts(tiles.stream().mapToInt(List::size));
        tileStart = IntStream.concat(
                        tiles.stream().flatMap(List::stream).mapToInt(Tile::start), IntStream.of(source.nnz()))
                .toArray();
        tileColumn = tiles.stream().flatMap(List::stream).mapToInt(Tile::column).toArray();
    }

    /** Each thread's share is a whole number of pieces with equal work, and each piece a whole number of panels. */
    private static int[] cutIntoPanels(CrsMatrix source, int height, int threads) {
        int perThread = Math.clamp(
                source.nnz() / threads / SMALLEST_PANEL_ENTRIES,
                1,
                Math.max(FEWEST_PANELS_PER_THREAD, FEWEST_PANELS / threads));
        WorkPlan pieces = new WorkPlan(source, threads * perThread, Schedule.STATIC);
        IntStream.Builder starts = IntStream.builder();
        for (int piece = 0; piece < pieces.tasks(); piece++) {
            long rows = (long) pieces.start(piece + 1) - pieces.start(piece);
            for (long panel = 0, panels = Math.ceilDiv(rows, height); panel < panels; panel++) {
                starts.add(pieces.start(piece) + (int) (rows * panel / panels));
            }
        }
        return starts.add(source.rows()).build().toArray();
    }

    private int firstEntry(int panel) {
        return source.rowStart()[firstRow[panel]];
    }

    private List<Tile> sortPanel(int panel) {
        int first = firstEntry(panel);
        int count = firstEntry(panel + 1) - first;
        char[] rowOf = new char[count];
        for (int row = firstRow[panel]; row < firstRow[panel + 1]; row++) {
            Arrays.fill(rowOf, source.rowStart()[row] - first, source.rowStart()[row + 1] - first, (char)
                    (row - firstRow[panel]));
        }
        KeySorter byColumn = new KeySorter();
        byColumn.sort(count, i -> source.columns()[first + i]);
        List<Tile> tiles = new ArrayList<>();
        for (int i = 0, base = 0; i < count; i++) {
            int column = byColumn.keyAt(i);
            if (i == 0 || column - base >= MAX_EXTENT) {
                base = column;
                tiles.add(new Tile(first + i, base));
            }
            offsets[first + i] = rowOf[byColumn.positionAt(i)] << Character.SIZE | (column - base);
            values[first + i] = source.values()[first + byColumn.positionAt(i)];
        }
        return tiles;
    }

    @Override
    public Product place(Placement placement) {

        LoopStyle style = LoopStyle.withoutGathers(placement.options().precision(), 0);
        Vectors vectors = new Vectors(placement, style, placement.inOrder(panel -> firstRow[panel]));
        Ownership tiles = placement.inOrder(panel -> firstTile[panel]);
        Ownership entries = placement.inOrder(this::firstEntry);
        int[] tileRow = new int[tileColumn.length];
        for (int panel = 0; panel < units(); panel++) {
            Arrays.fill(tileRow, firstTile[panel], firstTile[panel + 1], firstRow[panel]);
        }
        int[] folded = placement.foldsColumns()
                ? Arrays.stream(offsets)
                        .map(pair -> pair & (-MAX_EXTENT | placement.columnMask()))
                        .toArray()
                : offsets;
        Arguments arguments = vectors.arguments()
                .with(TileLoop.TILE_START, placement.ints(tileStart, tiles))
                .with(TileLoop.OFFSETS, placement.indices(MemorySegment.ofArray(folded), Integer.BYTES, entries))
                .with(Operand.VALUES, placement.values(values, entries, visitor -> {
                    for (int tile = 0; tile < tileRow.length; tile++) {
                        for (int entry = tileStart[tile]; entry < tileStart[tile + 1]; entry++) {
                            visitor.visit(
                                    entry,
                                    tileRow[tile] + (offsets[entry] >>> Character.SIZE),
                                    tileColumn[tile] + (char) offsets[entry]);
                        }
                    }
                }))
                .with(TileLoop.TILE_ROW, placement.ints(tileRow, tiles))
                .with(TileLoop.TILE_COLUMN, placement.ints(placement.folded(tileColumn), tiles));
        return Product.of(
                vectors,
                new LoopForms(style, LoopForms.Reading.SCATTERED, false),
                _ -> "tiled-scalar",
                each -> Units.of(new TileLoop(each), arguments, panel -> firstTile[panel]));
    }

    @Override
    public long storedEntries() {
        return nnz();
    }

    @Override
    public long storedBytes(Precision precision) {
        return streamedBytes(precision) + 3L * Integer.BYTES * tileColumn.length;
    }

    @Override
    public int units() {
        return firstRow.length - 1;
    }

    @Override
    public long workBefore(int unit) {
        return source.workBefore(firstRow[unit]);
    }

    @Override
    public void replay(int from, int to, MemoryAccesses accesses) {
        for (int panel = from; panel < to; panel++) {
            for (int tile = firstTile[panel]; tile < firstTile[panel + 1]; tile++) {
                int count = tileStart[tile + 1] - tileStart[tile];
                accesses.stream(0, accesses.valueBytes(), tileStart[tile], count);
                accesses.stream(1, Integer.BYTES, tileStart[tile], count);
                for (int entry = tileStart[tile]; entry < tileStart[tile + 1]; entry++) {
                    accesses.readX(tileColumn[tile] + (char) offsets[entry], 1);
                    accesses.updateY(firstRow[panel] + (offsets[entry] >>> Character.SIZE), 1);
                }
            }
        }
    }
}
