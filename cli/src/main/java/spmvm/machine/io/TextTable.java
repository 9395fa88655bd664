package spmvm.machine.io;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Rows of text in aligned columns. A column in which no row has anything to say is left out. */
public final class TextTable {
    private static final Pattern FIGURE = Pattern.compile("[-+]?[\\d.,]*[x%]?");

    private static final String GAP = "  ";
    private static final int NARROWEST_CUT = 6;

    private final List<List<String>> rows = new ArrayList<>();

    public TextTable(String... headings) {
        add(headings);
    }

    /** A row for each item, with a column for each heading of the map. */
    public static <T> TextTable of(List<T> items, Map<String, Function<T, String>> columns) {
        TextTable table = new TextTable(columns.keySet().toArray(String[]::new));
        items.forEach(item -> table.add(
                columns.values().stream().map(cell -> cell.apply(item)).toArray(String[]::new)));
        return table;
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

    /**
     * A table that fits a width. Of the {@code leadingColumns}, those that are the same in all rows become a caption.
     * Then the expendable columns go, one by one, and at last the widest cells lose their middles.
     */
    public String withCaption(int leadingColumns, int width, List<String> expendable) {
        // In a tight table, a row to which an option does not apply does not keep that option's column.
        boolean isTight = totalWidth(shownColumns(), Integer.MAX_VALUE) > width;
        Predicate<String> counts = cell -> !isTight || !cell.equals("-");

        List<Integer> common = shownColumns().stream()
                .filter(column -> column < leadingColumns
                        && body(column).filter(counts).distinct().count() == 1)
                .toList();
        StringBuilder caption = new StringBuilder();
        for (int column : common) {
            String value =
                    body(column).filter(cell -> !cell.equals("-")).findFirst().orElse("-");

            String pair = shortened(rows.getFirst().get(column) + "=" + value, width);
            int used = caption.length() - caption.lastIndexOf("\n") - 1;
            caption.append(used == 0 ? "" : used + GAP.length() + pair.length() > width ? "\n" : GAP)
                    .append(pair);
        }
        List<Integer> columns = new ArrayList<>(shownColumns());
        columns.removeAll(common);
        for (String heading : expendable) {
            if (totalWidth(columns, Integer.MAX_VALUE) > width) {
                columns.remove(Integer.valueOf(rows.getFirst().indexOf(heading)));
            }
        }
        int widestCell = columns.stream().mapToInt(this::widthOf).max().orElse(0);
        while (widestCell > NARROWEST_CUT && totalWidth(columns, widestCell) > width) {
            widestCell--;
        }
        return (caption.isEmpty() ? "" : caption + "\n") + render(columns, widestCell);
    }

    private int widthOf(int column) {
        return rows.stream().mapToInt(row -> row.get(column).length()).max().orElse(1);
    }

    private int totalWidth(List<Integer> columns, int widestCell) {
        return columns.stream()
                        .mapToInt(column -> Math.min(widestCell, widthOf(column)) + GAP.length())
                        .sum()
                - GAP.length();
    }

    /** A text that is too wide loses its middle. */
    public static String shortened(String text, int width) {
        return text.length() <= width
                ? text
                : text.substring(0, (width - 1) / 2) + "~" + text.substring(text.length() - width / 2);
    }

    @Override
    public String toString() {
        return render(shownColumns(), Integer.MAX_VALUE);
    }

    private String render(List<Integer> columns, int widestCell) {
        String format = columns.stream()
                .map(column -> (body(column).allMatch(FIGURE.asMatchPredicate()) ? "%" : "%-")
                        + Math.min(widestCell, widthOf(column)) + "s")
                .collect(Collectors.joining(GAP));
        return rows.stream()
                .map(row -> columns.stream().map(column -> shortened(row.get(column), widestCell)))
                .map(cells -> Text.format(format, cells.toArray()).stripTrailing())
                .collect(Collectors.joining("\n"));
    }

    /** The headings and then the rows, without the columns that are left out. */
    public List<List<String>> cells() {
        List<Integer> columns = shownColumns();
        return rows.stream().map(row -> columns.stream().map(row::get).toList()).toList();
    }

    /** Whether a cell holds a number, or nothing. */
    public static boolean isFigure(String cell) {
        return FIGURE.matcher(cell).matches();
    }

    public String toMarkdown() {
        List<String> lines = new ArrayList<>();
        cells().forEach(row ->
                lines.add(row.stream().map(TextTable::escapeMarkdown).collect(Collectors.joining(" | ", "| ", " |"))));
        lines.add(1, "|" + " --- |".repeat(shownColumns().size()));
        return String.join("\n", lines);
    }

    public static String escapeMarkdown(String text) {
        return text.replaceAll("[\\\\`*_\\[\\]<>|&~!$]", "\\\\$0");
    }
}
