package spmvm.input.graph;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import spmvm.input.Reading;
import spmvm.input.stream.Streams;
import spmvm.machine.io.InputException;

/**
 * One reading of a table: which of its columns hold what, counted from 0.
 *
 * @param weight {@link #NONE} if every entry is 1
 */
record Columns(int row, int column, int weight) {
    static final int NONE = -1;

    private static final String OF_VERTEX = "(node|vertex)?(id|idx|index)?";

    /** Names of the row's and the column's column that go together. */
    private static final List<List<String>> VERTICES = List.of(
            List.of(
                    "(source|src|from|start|origin|rows?)" + OF_VERTEX,
                    "(target|tgt|dst|dest|destination|to|end|cols?|columns?)" + OF_VERTEX),
            List.of("i", "j"),
            List.of("u", "v"),
            List.of("(node|vertex|id|v)[1a]", "(node|vertex|id|v)[2b]"));

    static final String WEIGHTS =
            "(edge)?(weights?|wt?|values?|vals?|data|rating|sign|score|cost|length|distance|capacity|count)";
    static final String BOOKKEEPING =
            ".*(time|date).*|(unix)?ts|year|type|label|(edge|line|entry)?(id|no|number)|key|index|unnamed0|";

    static List<String> plain(List<String> heading) {
        return heading.stream()
                .map(name -> name.toLowerCase(Locale.ROOT).replaceAll("[^a-z\\d]", ""))
                .toList();
    }

    static int find(List<String> names, String pattern) {
        return IntStream.range(0, names.size())
                .filter(column -> names.get(column).matches(pattern))
                .findFirst()
                .orElse(NONE);
    }

    /** The columns of the vertices, if a heading names both. */
    static Optional<Columns> named(List<String> heading) {
        List<String> names = plain(heading);
        return VERTICES.stream()
                .map(pair -> new Columns(find(names, pair.getFirst()), find(names, pair.getLast()), NONE))
                .filter(found -> found.row != NONE && found.column != NONE)
                .findFirst();
    }

    static boolean namesBothVertices(List<String> heading) {
        return named(heading).isPresent();
    }

    boolean uses(int any) {
        return any == row || any == column || any == weight;
    }

    /** Throws {@link InputException} with the line of the first cell that does not fit. */
    void requireFit(Table table, Reading file) {
        for (int vertex : new int[] {row, column}) {
            table.columns().get(vertex).noWholeNumber().ifPresent(flaw -> {
                throw InputException.at(
                        file.name(),
                        flaw.line(),
                        "the vertex " + Streams.quote(flaw.text()) + " is not a whole number from 0 to 2^63"
                                + (Fields.isNumber(flaw.text()) || flaw.text().isEmpty()
                                        ? ""
                                        : "; number named vertices first, as pandas.factorize does"));
            });
        }
        if (weight == NONE) {
            return;
        }
        table.columns().get(weight).noNumber().ifPresent(flaw -> {
            String cause = flaw.text().isEmpty()
                    ? "the weight is empty"
                    : "the value " + Streams.quote(flaw.text())
                            + " is not a number, or is beyond the range of a double";
            throw InputException.at(
                    file.name(),
                    flaw.line(),
                    cause + "; correct the cell, or take only the pattern with " + Keys.WEIGHT.set("none"));
        });
    }

    /** As the keys of {@code --read}. */
    @Override
    public String toString() {
        return "row=" + (row + 1) + ",column=" + (column + 1) + ",weight="
                + (weight == NONE ? "none" : Integer.toString(weight + 1));
    }
}
