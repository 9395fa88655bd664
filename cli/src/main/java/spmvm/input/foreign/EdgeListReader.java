package spmvm.input.foreign;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixReader;
import spmvm.input.market.Coordinates;
import spmvm.input.market.Mirroring;
import spmvm.input.stream.Streams;
import spmvm.input.stream.TextLines;
import spmvm.matrix.CrsMatrix;

/** A graph as SNAP writes it: comments after #, and a line of two vertices for each edge. After such comments, a third column is a weight. */
public final class EdgeListReader implements MatrixReader {
    private static final Pattern EDGE = Pattern.compile("\\d+[ \\t,]+\\d+");

    /** After a header, any line that begins with a digit will do, so that a fault in it is reported as that of an edge. */
    @Override
    public boolean recognises(String head) {
        return head.lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                .findFirst()
                .filter(line ->
                        EDGE.matcher(line).matches() || (head.startsWith("#") && Character.isDigit(line.charAt(0))))
                .isPresent();
    }

    @Override
    public LoadedRows read(BufferedInputStream in, String name, boolean imaginary) throws IOException {
        boolean undirected = new String(Streams.peek(in, 64), ISO_8859_1).startsWith("# Undirected graph");
        TextLines lines = new TextLines(in, name);
        Coordinates entries = new Coordinates(name, false, false);
        IntSummaryStatistics vertices = new IntSummaryStatistics();
        List<String> fields = lines.nextFields();
        int width = fields.size();
        if (width < 2 || width > 3) {
            throw lines.error("an edge has two vertices and at most a weight, but this line has " + width + " fields");
        }
        for (; !fields.isEmpty(); fields = lines.nextFields()) {
            if (fields.size() != width) {
                throw lines.error("this line has " + fields.size() + " fields, and the first edge had " + width);
            }
            int from = lines.whole(fields.get(0), "the vertex", 0, CrsMatrix.MAX_DIMENSION);
            int to = lines.whole(fields.get(1), "the vertex", 0, CrsMatrix.MAX_DIMENSION);
            // An undirected edge goes below the diagonal, whichever way round it is listed.
            entries.add(
                    undirected ? Math.max(from, to) : from,
                    undirected ? Math.min(from, to) : to,
                    width > 2 ? lines.number(fields.get(2)) : 1,
                    0);
            vertices.accept(from);
            vertices.accept(to);
        }
        int base = Math.min(1, vertices.getMin());
        if (base == 1) {
            entries.countFromOne();
        }
        int size = Shape.of(name, vertices.getMax() + 1L - base, vertices.getMax() + 1L - base, vertices.getCount() / 2)
                .rows();
        LoadedRows loaded = entries.assemble(size, size, undirected ? Mirroring.SYMMETRIC : Mirroring.GENERAL);
        String note = "this edge list's vertices are taken to count from " + base + ", since "
                + (base == 0 ? "there is a" : "there is no") + " vertex 0"
                + (undirected ? "; its header says undirected, so each edge is mirrored" : "");
        return new LoadedRows(
                loaded.matrix(),
                loaded.boundaries(),
                Stream.concat(Stream.of(note), loaded.warnings().stream()).toList());
    }
}
