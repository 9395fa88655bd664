package spmvm.io;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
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

    @Override
    public String toString() {
        List<String> formats = new ArrayList<>();
        List<Integer> columns = shownColumns();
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
