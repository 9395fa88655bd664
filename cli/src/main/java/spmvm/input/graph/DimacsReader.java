package spmvm.input.graph;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixReader;
import spmvm.input.Reading;
import spmvm.input.stream.Streams;
import spmvm.input.stream.TextLines;

/** The DIMACS challenges' graphs: {@code p KIND vertices edges}, and then arcs after {@code a} or edges after {@code e}. */
public final class DimacsReader implements MatrixReader {
    private static final Pattern PROBLEM = Pattern.compile("p\\s+(?!w?cnf)\\w+\\s+\\d+\\s+\\d+");

    @Override
    public Kind kind() {
        return new Kind(
                "dimacs", "DIMACS graphs", "", false, List.of(Graph.BASE, Graph.UNDIRECTED, Graph.WEIGHT, Graph.SIZES));
    }

    @Override
    public boolean recognises(Head head) {
        return head.lines()
                .filter(line -> !line.isEmpty() && !line.startsWith("c"))
                .findFirst()
                .filter(PROBLEM.asMatchPredicate())
                .isPresent();
    }

    /** Columns count from the first vertex on, as those of an edge list do. */
    @Override
    public LoadedRows read(Reading file) throws IOException {
        TextLines lines = new TextLines(file.in(), file.name());
        Graph graph = new Graph(file);
        graph.declaredBase = 1;
        EdgeColumns columns = null;
        String firstLetter = "";
        for (Optional<String> next = lines.next(); next.isPresent(); next = lines.next()) {
            String text = next.get().strip();
            if (text.isEmpty() || text.startsWith("c") || text.startsWith("n")) {
                lines.countEntries(text.startsWith("n") ? 1 : 0);
                continue;
            }
            String letter = text.substring(0, 1);
            EdgeLine line = EdgeLine.of(text.substring(1).strip());
            if (graph.declared == null && PROBLEM.matcher(text).matches()) {
                long vertices = line.vertex(1, lines);
                graph.declared = new Graph.Size(vertices, vertices, line.vertex(2, lines), true);
                continue;
            }
            if (graph.declared == null || !letter.matches("[ae]")) {
                throw lines.error(
                        "expected " + (graph.declared == null ? "'p KIND vertices edges'" : "an arc or an edge")
                                + ", found " + Streams.quote(text));
            }
            if (columns == null) {
                columns = EdgeColumns.of(
                        line.fields().size(), List.of("source", "target", "weight"), file.options(), lines);
                firstLetter = letter;
                graph.declaredUndirected = letter.equals("e");
                graph.weighted = columns.weight() != EdgeColumns.NONE;
            }
            if (line.fields().size() != columns.width() || !letter.equals(firstLetter)) {
                throw lines.error("the first edge had '" + firstLetter + "' and " + columns.width()
                        + " numbers, and this one does not");
            }
            graph.edges.add(
                    line.vertex(0, lines),
                    line.vertex(1, lines),
                    graph.weighted ? lines.number(line.fields().get(columns.weight())) : 1);
            lines.countEntries(1);
        }
        if (graph.declared == null) {
            throw lines.error("the file ends before 'p KIND vertices edges'");
        }
        return graph.assemble();
    }
}
