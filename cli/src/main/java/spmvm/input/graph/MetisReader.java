package spmvm.input.graph;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixReader;
import spmvm.input.MatrixSums;
import spmvm.input.Reading;
import spmvm.input.Shape;
import spmvm.input.market.Coordinates;
import spmvm.input.market.Mirroring;
import spmvm.input.stream.TextLines;

/** METIS and Chaco graphs: {@code vertices edges [format [weights]]}, and then each vertex's neighbours in a line. */
public final class MetisReader implements MatrixReader {
    private static final Pattern SIZES =
            Pattern.compile("(\\d{1,10})\\s+(\\d{1,10})(?:\\s+([01]{1,3})(?:\\s+(\\d{1,3}))?)?");

    /** For METIS this format means a size for each vertex. For DIMACS10 it means loops and repeated edges. */
    private static final int SIZES_OR_MULTIGRAPH = 100;

    /** A line has {@code own} numbers of the vertex itself, and then {@code perNeighbour} for each neighbour. */
    private record Layout(long vertices, long neighbours, int own, int perNeighbour, boolean isMultigraph) {
        /** The layouts that a first line may declare. Its format's digits say whether there are vertex sizes, vertex weights and edge weights. */
        static List<Layout> of(String line) {
            Matcher sizes = SIZES.matcher(line);
            if (!sizes.matches()) {
                return List.of();
            }
            long vertices = Long.parseLong(sizes.group(1));
            long edges = Long.parseLong(sizes.group(2));
            int format = Integer.parseInt(Objects.requireNonNullElse(sizes.group(3), "0"));
            int weights = Math.max(1, Integer.parseInt(Objects.requireNonNullElse(sizes.group(4), "1")));
            Layout usual =
                    new Layout(vertices, 2 * edges, format / 100 + format / 10 % 10 * weights, 1 + format % 10, false);
            return format == SIZES_OR_MULTIGRAPH
                    ? List.of(new Layout(vertices, edges, 0, 1, true), usual)
                    : List.of(usual);
        }

        boolean fits(List<String> line) {
            return line.size() >= own && (line.size() - own) % perNeighbour == 0;
        }

        IntStream neighbourColumns(List<String> line) {
            return IntStream.iterate(own, column -> column < line.size(), column -> column + perNeighbour);
        }
    }

    @Override
    public Kind kind() {
        return new Kind("metis", "METIS, Chaco and DIMACS10 graphs", "", false, List.of());
    }

    /** Its first lines may look like edges. What tells it from them is that neighbours name each other, and that its lines differ in length, or add up to its sizes. */
    @Override
    public boolean recognises(Head head) {
        List<String> lines = head.lines()
                .filter(line -> !line.startsWith("%"))
                .dropWhile(String::isEmpty)
                .toList();
        List<Layout> layouts = lines.isEmpty() ? List.of() : Layout.of(lines.getFirst());
        return layouts.stream()
                .anyMatch(layout -> fits(
                        layout,
                        lines.stream()
                                .skip(1)
                                .map(line -> Fields.of(line, Fields.BLANKS))
                                .toList(),
                        head));
    }

    private static boolean fits(Layout layout, List<List<String>> body, Head head) {
        List<Set<Long>> neighbours = body.stream()
                .map(line -> layout.neighbourColumns(line)
                        .mapToObj(column -> Fields.whole(line.get(column)))
                        .collect(Collectors.toSet()))
                .toList();
        boolean mutual = false;
        for (int vertex = 1; vertex <= body.size(); vertex++) {
            for (long other : neighbours.get(vertex - 1)) {
                boolean listed = other <= body.size();
                if (other < 1
                        || other > layout.vertices()
                        || (other == vertex && !layout.isMultigraph())
                        || vertex > layout.vertices()
                        || (listed && !neighbours.get((int) other - 1).contains((long) vertex))) {
                    return false;
                }
                mutual |= listed;
            }
        }
        boolean ragged = body.stream()
                        .map(List::size)
                        .filter(width -> width > 0)
                        .distinct()
                        .count()
                > 1;
        boolean addsUp = body.stream()
                        .mapToLong(line -> layout.neighbourColumns(line).count())
                        .sum()
                == layout.neighbours();
        boolean named = head.hasSuffix("graph|metis");
        return head.isWholeFile() ? mutual && (ragged || addsUp || named) : mutual || ragged || named;
    }

    /** Where the format leaves a doubt, the first number of each line waits until the count of all has settled what it is. */
    @Override
    public LoadedRows read(Reading file) throws IOException {
        TextLines lines = new TextLines(file.in(), file.name());
        List<Layout> layouts = Layout.of(String.join(" ", lines.nextFields()));
        if (layouts.isEmpty()) {
            throw lines.error("a METIS graph begins with 'vertices edges', and perhaps a format of 0s and 1s");
        }
        Layout layout = layouts.getLast();
        Shape shape = Shape.of(
                file.name(),
                layout.vertices(),
                layout.vertices(),
                layouts.getFirst().neighbours());
        int vertices = shape.rows();
        Coordinates entries = new Coordinates(file, shape, false);
        Map<Integer, Long> firstNumbers = new HashMap<>();
        long listed = 0;
        int vertex = 0;
        for (Optional<String> next = lines.next(); next.isPresent(); next = lines.next()) {
            List<String> line = Fields.of(next.get(), Fields.BLANKS);
            if (next.get().strip().startsWith("%") || (vertex == vertices && line.isEmpty())) {
                continue;
            }
            if (vertex == vertices || !layouts.getFirst().fits(line)) {
                throw lines.error(
                        "this line does not fit a METIS graph of " + vertices + " vertices in the declared format");
            }
            if (layouts.size() > 1 && !line.isEmpty()) {
                firstNumbers.put(vertex, Fields.whole(line.getFirst()));
            }
            for (int column : layout.neighbourColumns(line).toArray()) {
                int neighbour = lines.whole(line.get(column), "the neighbour", 1, vertices);
                entries.add(
                        vertex, neighbour - 1, layout.perNeighbour() > 1 ? lines.number(line.get(column + 1)) : 1, 0);
                listed++;
            }
            lines.countEntries(1 + line.size());
            vertex++;
        }
        if (layouts.size() > 1
                && listed + firstNumbers.size() == layouts.getFirst().neighbours()) {
            firstNumbers.forEach((row, neighbour) -> entries.add(row, neighbour - 1, 1, 0));
        } else if (listed != layout.neighbours()) {
            throw lines.error("this METIS graph lists " + listed + " neighbours, and its first line calls for "
                    + layout.neighbours() + "; it may be cut off");
        }
        LoadedRows loaded = entries.assemble(Mirroring.GENERAL);
        if (!MatrixSums.isSymmetric(loaded.matrix(), 0, UnaryOperator.identity())) {
            throw file.error("in a METIS graph neighbours name each other, with one weight, and here they do not");
        }
        return loaded;
    }
}
