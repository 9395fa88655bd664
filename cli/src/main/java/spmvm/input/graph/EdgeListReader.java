package spmvm.input.graph;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixReader;
import spmvm.input.Reading;
import spmvm.input.stream.Streams;
import spmvm.input.stream.TextLines;

/** A line of two vertices for each edge, perhaps with more columns, below comments, a title, a heading or the sizes. */
public final class EdgeListReader implements MatrixReader {
    private static final int MOST_TITLES = 5;

    @Override
    public Kind kind() {
        return new Kind(
                "edges",
                "edge lists, CSV, SNAP, KONECT",
                "",
                false,
                List.of(Graph.BASE, Graph.UNDIRECTED, Graph.WEIGHT, Graph.RENUMBER, Graph.SIZES));
    }

    /** After a comment, any line that begins with a number will do, so that a fault in it is reported as that of an edge. */
    @Override
    public boolean recognises(Head head) {
        return head.lines()
                .flatMap(line ->
                        EdgeLine.unlessEmpty(Streams.withPlainSpaces(line).strip()).stream())
                .limit(MOST_TITLES + 1)
                .filter(EdgeLine::beginsWithNumber)
                .findFirst()
                .filter(line -> (line.whole(0) >= 0 && line.whole(1) >= 0)
                        || head.text().startsWith("#"))
                .isPresent();
    }

    @Override
    public LoadedRows read(Reading file) throws IOException {
        return new Pass(file).read();
    }

    private static final class Pass {
        /** Seconds since 1970 from 1990 to 2040, which may also come in thousandths. */
        private static final double EARLIEST_TIME = 6.3e8;

        private static final double LATEST_TIME = 2.2e9;

        private final Reading file;
        private final TextLines lines;
        private final Graph graph;
        private final EdgeHeader header;

        Pass(Reading file) {
            this.file = file;
            lines = new TextLines(file.in(), file.name());
            graph = new Graph(file);
            header = new EdgeHeader(graph);
        }

        /** The first line of numbers waits until the others show whether it gives the sizes. */
        LoadedRows read() throws IOException {
            EdgeLine first = readHeader();

            boolean mayBeSizes = file.options().isOn(Graph.SIZES).orElse(graph.declared == null) && givesSizes(first);
            if (!mayBeSizes && file.options().isOn(Graph.SIZES).orElse(false)) {
                throw lines.error("this line should give the sizes, as 'vertices edges' or 'rows columns entries'");
            }
            Optional<EdgeLine> line = mayBeSizes ? next() : Optional.of(first);

            int width = line.orElse(first).fields().size();
            EdgeColumns columns = EdgeColumns.of(width, header.heading(width), file.options(), lines);
            graph.weighted = columns.weight() != EdgeColumns.NONE;
            for (; line.isPresent(); line = next()) {
                add(line.get(), columns);
            }
            if (mayBeSizes && !takesAsSizes(first, width)) {
                add(first, columns);
            }
            if (columns.guessed()) {
                guessWeights(columns.weight() + 1);
            }
            return graph.assemble();
        }

        private EdgeLine readHeader() throws IOException {
            int titles = 0;
            for (Optional<String> next = lines.next(); next.isPresent() && titles <= MOST_TITLES; next = lines.next()) {
                String text = Streams.withPlainSpaces(next.get()).strip();
                Optional<EdgeLine> line = EdgeLine.unlessEmpty(text);
                if (line.isPresent()) {
                    // Below a heading, or before two numbers, a bad first vertex is not taken for a title.
                    if (line.get().beginsWithNumber() || line.get().continuesWithNumbers(titles > 0 ? 1 : 2)) {
                        return line.get();
                    }
                    titles++;
                    graph.warnings.add(
                            "line " + lines.lineNumber() + ", " + Streams.quote(text) + ", is taken for a heading");
                }
                if (line.isPresent() || EdgeLine.isComment(text)) {
                    header.read(text);
                }
            }
            throw lines.error("no edge has come so far; an edge begins with two vertices, which are whole numbers");
        }

        private Optional<EdgeLine> next() throws IOException {
            for (Optional<String> next = lines.next(); next.isPresent(); next = lines.next()) {
                Optional<EdgeLine> line =
                        EdgeLine.unlessEmpty(Streams.withPlainSpaces(next.get()).strip());
                if (line.isPresent()) {
                    lines.countEntries(1);
                    return line;
                }
            }
            return Optional.empty();
        }

        private void add(EdgeLine line, EdgeColumns columns) {
            if (line.fields().size() != columns.width()) {
                throw lines.error(
                        "this line has " + line.fields().size() + " fields, and the first edge had " + columns.width()
                                + (line.whole(0) < 0
                                        ? ""
                                        : "; if these are lists of neighbours, --read kind=metis reads them"));
            }
            Optional<String> weight = columns.weight() == EdgeColumns.NONE
                    ? line.weightAttribute()
                            .filter(_ -> file.options().get(Graph.WEIGHT).isEmpty())
                    : Optional.of(line.fields().get(columns.weight()));
            graph.weighted |= weight.isPresent();
            graph.edges.add(
                    line.vertex(columns.source(), lines),
                    line.vertex(columns.target(), lines),
                    weight.isPresent() ? lines.number(weight.get()) : 1);
        }

        private static boolean givesSizes(EdgeLine line) {
            int width = line.fields().size();
            return (width == 2 || width == 3)
                    && line.attributes().isEmpty()
                    && IntStream.range(0, width).allMatch(column -> line.whole(column) >= 0);
        }

        /** It does if it has another width than the edges, or if it bounds their vertices and counts them. */
        private boolean takesAsSizes(EdgeLine first, int width) {
            int last = first.fields().size() - 1;
            Graph.Size size = new Graph.Size(first.whole(0), first.whole(last - 1), first.whole(last), true);
            Edges edges = graph.edges;
            int beyond = edges.lowest() == 0 ? 1 : 0;
            boolean bounds = edges.count() > 0
                    && edges.highestSource() <= size.rows() - beyond
                    && edges.highestTarget() <= size.cols() - beyond;
            boolean asked = file.options().isOn(Graph.SIZES).orElse(false);
            boolean taken = asked || last + 1 != width || (bounds && size.edges() == edges.count());
            String line = "the first line of numbers, " + Streams.quote(String.join(" ", first.fields()));
            if (taken) {
                graph.declared = size;
                graph.bipartite = size.rows() != size.cols();
            }
            if (taken && !asked) {
                graph.warnings.add(line + ", is taken for the sizes; " + Graph.SIZES.set("yes")
                        + " confirms it, and sizes=no takes it for an edge");
            } else if (!taken && edges.count() > 0 && (bounds || (size.edges() == edges.count() && size.edges() > 2))) {
                graph.warnings.add(line + ", is taken for an edge, but may give sizes that the " + edges.count()
                        + " edges after it do not fit; " + Graph.SIZES.set("no") + " or sizes=yes settles it");
            }
            return taken;
        }

        private void guessWeights(int column) {
            boolean times = graph.edges
                    .column(2)
                    .mapToDouble(Double::longBitsToDouble)
                    .map(number -> number > LATEST_TIME ? number / 1000 : number)
                    .allMatch(seconds -> seconds >= EARLIEST_TIME && seconds <= LATEST_TIME);
            graph.weighted = !times;
            graph.warnings.add("column " + column
                    + (times
                            ? " looks like times, and is left out; " + Graph.WEIGHT.set(column)
                                    + " takes it for the weight"
                            : " is taken for the weight; " + Graph.WEIGHT.set(column)
                                    + " confirms it, and weight=none leaves it out"));
        }
    }
}
