package spmvm.input.graph;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import spmvm.input.ReadOptions;
import spmvm.input.stream.TextLines;

/**
 * Which columns of an edge list hold what, counted from 0.
 *
 * @param weight {@link #NONE} if there is none
 * @param guessed whether nothing says that the weight's column is one
 */
record EdgeColumns(int width, int source, int target, int weight, boolean guessed) {
    static final int NONE = -1;
    private static final String SOURCE = "(source|src|from|start|row)(node)?(id|index)?";
    private static final String TARGET = "(target|tgt|dst|dest|destination|to|end|col|column)(node)?(id|index)?";
    private static final String WEIGHT =
            "(edge)?(weights?|wt?|values?|val|data|rating|sign|score|cost|length|distance|capacity)";
    private static final String NO_WEIGHT = ".*(time|date).*|(unix)?ts|year|type|label|(edge)?id|index|";

    /** @param heading the names of the columns; anything that has another number of words names nothing */
    static EdgeColumns of(int width, List<String> heading, ReadOptions options, TextLines lines) {
        List<String> names = heading.size() != width
                ? List.of()
                : heading.stream()
                        .map(name -> name.toLowerCase(Locale.ROOT).replaceAll("[^a-z\\d]", ""))
                        .toList();
        boolean named = find(names, SOURCE) != NONE && find(names, TARGET) != NONE;
        // A data frame's own index has no name.
        int first = width > 2 && find(names, "") == 0 ? 1 : 0;
        int source = named ? find(names, SOURCE) : first;
        int target = named ? find(names, TARGET) : first + 1;
        List<Integer> others = IntStream.range(0, width)
                .filter(column -> column != source && column != target)
                .boxed()
                .toList();
        Optional<Integer> given =
                options.get(Graph.WEIGHT).map(value -> value.equals("none") ? NONE : Integer.parseInt(value) - 1);
        if (given.filter(column -> column != NONE && !others.contains(column)).isPresent()) {
            throw lines.error(Graph.WEIGHT.set(given.get() + 1) + " names a vertex or no column: an edge has " + width
                    + " fields");
        }
        Optional<Integer> known =
                given.or(() -> Optional.of(find(names, WEIGHT)).filter(others::contains));
        List<Integer> open = others.stream()
                .filter(column -> names.isEmpty() || !names.get(column).matches(NO_WEIGHT))
                .toList();
        if (width < 2 || (known.isEmpty() && open.size() > 1)) {
            throw lines.error("an edge has two vertices and perhaps a weight, but this line has " + width + " fields"
                    + (width < 2
                            ? ""
                            : "; " + Graph.WEIGHT.set("N") + " or weight=none says which of them is the weight"));
        }
        return new EdgeColumns(
                width,
                source,
                target,
                known.orElse(open.isEmpty() ? NONE : open.getFirst()),
                known.isEmpty() && !open.isEmpty());
    }

    private static int find(List<String> names, String pattern) {
        return IntStream.range(0, names.size())
                .filter(column -> names.get(column).matches(pattern))
                .findFirst()
                .orElse(NONE);
    }
}
