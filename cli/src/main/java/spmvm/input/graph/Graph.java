package spmvm.input.graph;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.LongToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import spmvm.input.LoadedRows;
import spmvm.input.Reading;
import spmvm.input.Shape;
import spmvm.input.market.Coordinates;
import spmvm.input.market.Mirroring;
import spmvm.machine.io.Text;
import spmvm.matrix.CrsMatrix;
import spmvm.support.Heap;

/** Turns a table's entries into a matrix. It checks them against what their file declares, and says in one line what it has had to guess. */
final class Graph {
    private final Reading file;
    private final Declarations declared;
    private final Table table;
    private final Columns columns;
    private final List<String> notes;
    private final Column sources;
    private final Column targets;

    /** The notes are what has been guessed so far. */
    Graph(Reading file, Declarations declared, Table table, Columns columns, List<String> notes) {
        this.file = file;
        this.declared = declared;
        this.table = table;
        this.columns = columns;
        this.notes = new ArrayList<>(notes);
        sources = table.columns().get(columns.row());
        targets = table.columns().get(columns.column());
        if (!file.options().isOn(Keys.SIZES).orElse(true)) {
            declared.size = null;
            declared.entries = null;
        }
        file.options()
                .get(Keys.SIZE)
                .map(size -> size.split("x"))
                .ifPresent(size -> declared.declareSize(Long.parseLong(size[0]), Long.parseLong(size[1])));
    }

    /** With {@code mayBeTwoSets}, it also names the size that the matrix has if rows and columns are different things. */
    LoadedRows assemble(boolean mayBeTwoSets) {
        boolean renumbers = file.options().isOn(Keys.RENUMBER).orElse(false);
        int base = renumbers ? 0 : base();
        LoadedRows listed = renumbers ? renumbered() : numberedFrom(base);
        boolean undirected = file.options().isOn(Keys.UNDIRECTED).orElse(Boolean.TRUE.equals(declared.undirected));
        if (undirected && file.options().get(Keys.UNDIRECTED).isEmpty()) {
            notes.add("the file says undirected, so each edge is mirrored; " + Keys.UNDIRECTED.set("no")
                    + " keeps them as listed");
        }
        if (mayBeTwoSets && declared.size == null && !renumbers && !undirected) {
            notes.add("if rows and columns are different things, give "
                    + Keys.SIZE.set((sources.highest() + 1 - base) + "x" + (targets.highest() + 1 - base)));
        }
        CrsMatrix matrix = undirected ? mirrored(listed.matrix()) : listed.matrix();
        if (declared.entries != null) {
            requireCount(declared.entries, listed.matrix(), undirected ? matrix : null);
        }
        String reading = Text.format(
                "read as %s, %s, %d x %d, %s: ",
                columns,
                renumbers ? "renumbered" : "base=" + base,
                matrix.rows(),
                matrix.cols(),
                undirected ? "undirected" : "directed");
        return new LoadedRows(matrix, listed.boundaries(), listed.warnings())
                .after(notes.isEmpty() ? List.of() : List.of(reading + String.join("; ", notes)));
    }

    private LongStream ids(int column) {
        return table.blocks().stream()
                .flatMapToLong(block -> block.cells().get(column).wholes());
    }

    private LoadedRows renumbered() {
        Heap.require(32 * table.count(), "renumbering " + file.name());
        long[] rows = distinct(
                declared.bipartite ? ids(columns.row()) : LongStream.concat(ids(columns.row()), ids(columns.column())));
        long[] cols = declared.bipartite ? distinct(ids(columns.column())) : rows;
        return collect(
                Shape.of(file.name(), rows.length, cols.length, table.count()),
                id -> Arrays.binarySearch(rows, id),
                id -> Arrays.binarySearch(cols, id));
    }

    /** A stream's own {@code distinct} would box each id. */
    private static long[] distinct(LongStream ids) {
        long[] sorted = ids.toArray();
        Arrays.parallelSort(sorted);
        return IntStream.range(0, sorted.length)
                .filter(i -> i == 0 || sorted[i] != sorted[i - 1])
                .mapToLong(i -> sorted[i])
                .toArray();
    }

    private int base() {
        boolean hasZero = Math.min(sources.lowest(), targets.lowest()) == 0;
        Optional<Integer> known =
                file.options().get(Keys.BASE).map(Integer::valueOf).or(() -> Optional.ofNullable(declared.base));
        if (known.isEmpty()) {
            Declarations.Size size = declared.size;
            boolean zeroFits = size == null
                    || !size.bounding()
                    || (sources.highest() < size.rows() && targets.highest() < size.cols());
            notes.addFirst(
                    hasZero
                            ? "the vertices count from 0, since there is a vertex 0"
                            : "the vertices count from 1, since there is no vertex 0"
                                    + (zeroFits ? "; " + Keys.BASE.set(0) + " says otherwise" : ""));
        } else if (hasZero && known.get() == 1) {
            throw file.error("there is a vertex 0, but the vertices should count from 1; " + Keys.BASE.set(0)
                    + (declared.size == null ? "" : ",sizes=no") + " takes it");
        }
        return known.orElse(hasZero ? 0 : 1);
    }

    private LoadedRows numberedFrom(int base) {
        Optional<Declarations.Size> size = Optional.ofNullable(declared.size);
        long rows =
                (declared.bipartite ? sources.highest() : Math.max(sources.highest(), targets.highest())) - base + 1;
        long cols = declared.bipartite ? targets.highest() - base + 1 : rows;
        if (size.filter(sizes -> sizes.bounding() && (rows > sizes.rows() || cols > sizes.cols()))
                .isPresent()) {
            boolean isGiven = file.options().get(Keys.SIZE).isPresent();
            throw file.error(Text.format(
                    "counted from %d, the vertices need %d x %d, and %s %d x %d%s",
                    base,
                    rows,
                    cols,
                    isGiven ? "--read gives" : "the file declares",
                    size.get().rows(),
                    size.get().cols(),
                    isGiven ? "" : "; " + Keys.SIZES.set("no") + " ignores that"));
        }
        if (!Shape.isCredible(Math.max(rows, cols), table.count())) {
            throw file.error(Text.format(
                    "the ids of %,d edges go up to %,d, which is too many rows; %s numbers the vertices without gaps",
                    table.count(), Math.max(rows, cols) + base - 1, Keys.RENUMBER.set("yes")));
        }
        Shape shape = Shape.of(
                file.name(),
                Math.max(rows, size.map(Declarations.Size::rows).orElse(0L)),
                Math.max(cols, size.map(Declarations.Size::cols).orElse(0L)),
                table.count());
        LoadedRows loaded = collect(shape, id -> (int) (id - base), id -> (int) (id - base));
        if (size.filter(Declarations.Size::bounding).isEmpty() && !declared.bipartite) {
            noteUnusedVertices(loaded.matrix(), rows);
        }
        return loaded;
    }

    private void noteUnusedVertices(CrsMatrix matrix, long vertices) {
        BitSet used = new BitSet();
        IntStream.range(0, matrix.rows())
                .filter(row -> matrix.rowLength(row) > 0)
                .forEach(used::set);
        if (2L * used.cardinality() < vertices) {
            Arrays.stream(matrix.columns()).forEach(used::set);
        }
        if (2L * used.cardinality() < vertices) {
            notes.add(Text.format(
                    "only %,d of the %,d vertices have an edge, and the others are measured as empty rows; %s leaves them out",
                    used.cardinality(), matrix.rows(), Keys.RENUMBER.set("yes")));
        }
    }

    private LoadedRows collect(Shape shape, LongToIntFunction row, LongToIntFunction column) {
        record Indexed(int[] rows, int[] columns, double[] values) {}
        Heap.require(Double.BYTES * table.count(), "reading " + file.name());
        Coordinates entries = new Coordinates(file, shape, false);
        table.blocks().parallelStream()
                .map(block -> new Indexed(
                        block.cells().get(columns.row()).toIndices(row),
                        block.cells().get(columns.column()).toIndices(column),
                        weightsOf(block)))
                .forEachOrdered(arrays -> entries.addAll(arrays.rows(), arrays.columns(), arrays.values()));
        table.blocks().clear();
        return entries.assemble(Mirroring.GENERAL);
    }

    private double[] weightsOf(Table.Block block) {
        if (columns.weight() != Columns.NONE) {
            return block.cells().get(columns.weight()).toReals();
        }
        double[] ones = new double[block.count()];
        Arrays.fill(ones, 1);
        return ones;
    }

    /** An edge that is listed both ways round is one edge. */
    private CrsMatrix mirrored(CrsMatrix listed) {
        if (listed.rows() != listed.cols()) {
            throw file.error("a graph of " + listed.rows() + " x " + listed.cols() + " vertices cannot be undirected");
        }
        Coordinates lower = new Coordinates(file, new Shape(listed.rows(), listed.cols(), listed.nnz()), false);
        for (int row = 0; row < listed.rows(); row++) {
            for (int entry = listed.rowStart()[row]; entry < listed.rowStart()[row + 1]; entry++) {
                int column = listed.columns()[entry];
                int image = Arrays.binarySearch(
                        listed.columns(), listed.rowStart()[column], listed.rowStart()[column + 1], row);
                double weight = listed.values()[entry];
                double imageWeight = image < 0 ? weight : listed.values()[image];
                if (columns.weight() != Columns.NONE
                        && weight != imageWeight
                        && Double.compare(weight, imageWeight) != 0) {
                    throw file.error(Text.format(
                            "the undirected edge (%d,%d), counting from 1, weighs %s one way round and %s the other; %s keeps both",
                            row + 1, column + 1, weight, imageWeight, Keys.UNDIRECTED.set("no")));
                }
                if (image < 0 || row >= column) {
                    lower.add(Math.max(row, column), Math.min(row, column), Math.max(weight, imageWeight), 0);
                }
            }
        }
        return lower.assemble(Mirroring.SYMMETRIC).matrix();
    }

    /** A count may be of lines, or of edges that are listed both ways round. */
    private void requireCount(long expected, CrsMatrix listed, @Nullable CrsMatrix mirrored) {
        if (table.count() == expected) {
            return;
        }
        long loops = IntStream.range(0, listed.rows())
                .filter(row ->
                        Arrays.binarySearch(listed.columns(), listed.rowStart()[row], listed.rowStart()[row + 1], row)
                                >= 0)
                .count();
        long pairs = mirrored == null ? table.count() : (mirrored.nnz() + loops) / 2;
        long found = table.count() < expected ? table.count() : pairs;
        if (found < expected) {
            throw file.error("the file has " + found + " of " + expected
                    + " edges that it declares, and may be cut off; " + Keys.SIZES.set("no") + " reads what there is");
        }
        if (found > expected) {
            notes.add("the file declares " + expected + " edges and has " + found + ", which are all read; "
                    + Keys.SIZES.set("no") + " ignores its sizes");
        }
    }
}
