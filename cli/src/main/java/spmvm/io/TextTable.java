package spmvm.io;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Rows of text in aligned columns. A column in which no row has anything to say is left out. */
public final class TextTable {
    private static final Pattern FIGURE = Pattern.compile("[-+]?[\\d.,]*[x%]?");

    private final List<List<String>> rows = new ArrayList<>();

    public TextTable(String... headings) {
        add(headings);
    }

    public void add(String... cells) {
        rows.add(Arrays.stream(cells)
                .map(cell -> Text.printable(cell).replace('\n', ' '))
                .toList());
    }

    private List<Integer> shownColumns() {
        return IntStream.range(0, rows.getFirst().size())
                .filter(column -> body(column).anyMatch(cell -> !cell.isEmpty() && !cell.equals("-")))
                .boxed()
                .toList();
    }

    private Stream<String> body(int column) {
        return rows.stream().skip(1).map(row -> row.get(column));
    }

    /** A narrower table: of the first so many columns, those that are the same in all rows become a caption. */
    public String withCaption(int leadingColumns) {
        Map<Boolean, List<Integer>> common = shownColumns().stream()
                .collect(Collectors.partitioningBy(column ->
                        column < leadingColumns && body(column).distinct().count() == 1));
        String caption = requireNonNull(common.get(true)).stream()
                .map(column ->
                        rows.getFirst().get(column) + "=" + rows.getLast().get(column))
                .collect(Collectors.joining("  "));
        return (caption.isEmpty() ? "" : caption + "\n") + render(requireNonNull(common.get(false)));
    }

    @Override
    public String toString() {
        return render(shownColumns());
    }

    private String render(List<Integer> columns) {
        List<String> formats = new ArrayList<>();
        for (int column : columns) {
            int width = rows.stream()
                    .mapToInt(row -> row.get(column).length())
                    .max()
                    .orElse(1);
            formats.add((body(column).allMatch(FIGURE.asMatchPredicate()) ? "%" : "%-") + width + "s");
        }
        String format = String.join("  ", formats);
        return rows.stream()
                .map(row -> String.format(
                                Locale.ROOT,
                                format,
                                columns.stream().map(row::get).toArray())
                        .stripTrailing())
                .collect(Collectors.joining("\n"));
    }

    public String toMarkdown() {
        List<Integer> columns = shownColumns();
        List<String> lines = new ArrayList<>();
        for (List<String> row : rows) {
            lines.add(columns.stream()
                    .map(column -> escapeMarkdown(row.get(column)))
                    .collect(Collectors.joining(" | ", "| ", " |")));
        }
        lines.add(1, "|" + " --- |".repeat(columns.size()));
        return String.join("\n", lines);
    }

    public static String escapeMarkdown(String text) {
        return text.replaceAll("[\\\\`*_\\[\\]<>|&~!$]", "\\\\$0");
    }
}
