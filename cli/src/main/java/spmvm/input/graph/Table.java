package spmvm.input.graph;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.input.stream.LineBlocks;
import spmvm.input.stream.TextLines;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Text;
import spmvm.support.Heap;

/** The body of a table, as columns in blocks of lines. */
public final class Table {
    /** The collector copies small arrays again and again, and leaves those of this many cells where they are. */
    private static final int LARGE_BLOCK_LINES = 480_000;

    private final List<Column> columns;
    private final List<Block> blocks = new ArrayList<>();
    private int firstSmallBlock;
    private int linesInSmallBlocks;
    private long count;
    private long lines;
    private long bytes;

    /** Some lines, with the cells of each column. */
    public record Block(int count, List<Cells> cells) {}

    private Table(int width, long linesBefore) {
        columns = Stream.generate(Column::new).limit(width).toList();
        lines = linesBefore;
    }

    /** Reads the rest of a stream, of which {@code linesBefore} lines have been read. Throws {@link InputException} for a line of another width. */
    public static Table read(InputStream in, String name, Dialect dialect, long linesBefore) throws IOException {
        Table table = new Table(dialect.width(), linesBefore);
        LineBlocks.parse(in, Integer.MAX_VALUE, () -> new TableParser(dialect, name, table));
        return table;
    }

    /** The line of the file that is the given one of the next block. */
    long lineOf(int lineInBlock) {
        return lines + lineInBlock;
    }

    void append(Block block, List<Column> facts, int blockLines, int blockBytes, String name) {
        for (int column = 0; column < columns.size(); column++) {
            columns.get(column).append(facts.get(column), lines);
        }
        blocks.add(block);
        count += block.count();
        lines += blockLines;
        bytes += blockBytes;
        linesInSmallBlocks += block.count();
        if (linesInSmallBlocks >= LARGE_BLOCK_LINES) {
            joinSmallBlocks();
        }
        if (TextLines.hasTooManyBlanks(bytes, count)) {
            throw InputException.at(name, lines, TextLines.TOO_MANY_BLANKS);
        }
        if (count > Heap.MAX_ENTRIES) {
            throw InputException.at(name, lines, Text.format("there are more than %,d entries", Heap.MAX_ENTRIES));
        }
    }

    private void joinSmallBlocks() {
        List<Block> small = blocks.subList(firstSmallBlock, blocks.size());
        List<Cells> joined = IntStream.range(0, columns.size())
                .mapToObj(column -> Cells.joined(
                        small.stream().map(block -> block.cells().get(column)).toList()))
                .toList();
        small.clear();
        blocks.add(new Block(linesInSmallBlocks, joined));
        firstSmallBlock = blocks.size();
        linesInSmallBlocks = 0;
    }

    /** The lines of this table and then those of the next. Both are used up. */
    public Table followedBy(Table next) {
        Table both = new Table(columns.size(), 0);
        for (Table part : List.of(this, next)) {
            IntStream.range(0, columns.size())
                    .forEach(column -> both.columns.get(column).append(part.columns.get(column), 0));
            both.blocks.addAll(part.blocks);
            both.count += part.count;
            part.blocks.clear();
        }
        return both;
    }

    public List<Column> columns() {
        return columns;
    }

    /** Clearing the list frees the cells. */
    public List<Block> blocks() {
        return blocks;
    }

    /** The lines that are no comments. */
    public long count() {
        return count;
    }
}
