package spmvm.input.graph;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixReader;
import spmvm.input.Reading;
import spmvm.input.stream.Streams;

/** A table with a line for each entry. What the file declares comes first. Then each reading is tested against the whole body: the one that fits is taken, and where several do, they are named. */
public final class EdgeListReader implements MatrixReader {
    private static final Set<String> DIRECTIONS = Set.of("directed", "undirected");

    @Override
    public Kind kind() {
        return new Kind(
                "edges",
                "tables and edge lists",
                "",
                false,
                List.of(
                        Keys.ROW,
                        Keys.COLUMN,
                        Keys.WEIGHT,
                        Keys.HEADING,
                        Keys.BASE,
                        Keys.SIZE,
                        Keys.SIZES,
                        Keys.UNDIRECTED,
                        Keys.RENUMBER));
    }

    /** Below a comment or the names of two vertices any line will do, so that a fault in it is reported as that of an entry. */
    @Override
    public boolean recognises(Head head) {
        List<String> lines = head.lines()
                .map(line -> Streams.withPlainSpaces(line).strip())
                .filter(Preamble::isContent)
                .limit(Preamble.MOST_TITLES + 3)
                .toList();
        List<String> numeric = lines.stream()
                .dropWhile(line -> !Preamble.holdsNumbers(line, false))
                .toList();
        boolean hasVertices = numeric.stream()
                .limit(3)
                .anyMatch(line -> Preamble.holdsNumbers(line, false)
                        && Preamble.fieldsOf(line).stream()
                                        .filter(field -> Fields.whole(field) >= 0)
                                        .count()
                                >= 2);
        return hasVertices
                || (!numeric.isEmpty() && head.text().startsWith("#"))
                || (!lines.isEmpty()
                        && Columns.namesBothVertices(Preamble.fieldsOf(lines.getFirst()))
                        && Preamble.fieldsOf(lines.getFirst()).stream().allMatch(name -> name.length() < 20)
                        && Fields.separatorOf(lines.getFirst()) != Fields.BLANKS);
    }

    @Override
    public LoadedRows read(Reading file) throws IOException {
        Preamble top = new Preamble(file);
        Table rest = top.readRest();
        Table table = isHeading(file, top, rest) || isSizes(file, top, rest)
                ? rest
                : top.readFirstLine().followedBy(rest);
        Columns columns = new ColumnChoice(file, table, top.heading(), top.notes).choose();
        takeDirection(file, top, table);
        long rows = table.columns().get(columns.row()).highest();
        long cols = table.columns().get(columns.column()).highest();
        boolean mayBeTwoSets =
                top.hasTitle() && !top.heading().isEmpty() && !Columns.namesBothVertices(top.heading()) && rows != cols;
        return new Graph(file, top.declared, table, columns, top.notes).assemble(mayBeTwoSets);
    }

    /** pandas names unnamed columns 0, 1, 2. As an entry, that line would be the only one with a vertex 0 or a whole weight. */
    private static boolean isHeading(Reading file, Preamble top, Table rest) {
        List<String> fields = top.firstFields();
        List<String> named = fields.stream().dropWhile(String::isEmpty).toList();
        boolean countsColumns = fields.size() == top.dialect().width()
                && IntStream.range(0, named.size())
                        .allMatch(column -> named.get(column).equals(Integer.toString(column)));
        if (!countsColumns
                || top.hasTitle()
                || rest.count() == 0
                || file.options().get(Keys.HEADING).isPresent()) {
            return false;
        }
        boolean isOnlyZero = rest.columns().stream().limit(2).allMatch(column -> column.lowest() > 0);
        boolean taken = named.size() < fields.size()
                || (isOnlyZero
                        && named.size() > 2
                        && top.dialect().separator() == ','
                        && rest.columns().getLast().wholeShare() < 1);
        if (taken || isOnlyZero || named.size() > 2) {
            top.notes.add("the first line, " + Streams.quote(String.join(",", fields)) + ", is taken for "
                    + (taken
                            ? "a heading; " + Keys.HEADING.set("yes") + " confirms it"
                            : "an entry; " + Keys.HEADING.set("yes") + " takes it for a heading"));
        }
        if (named.size() < fields.size()) {
            top.nameColumns(fields);
        }
        return taken;
    }

    /** The first line of numbers gives the sizes if it has another width than the entries, or bounds and counts them. */
    private static boolean isSizes(Reading file, Preamble top, Table rest) {
        List<Long> numbers = top.firstFields().stream()
                .filter(field -> !field.isEmpty())
                .map(Fields::whole)
                .toList();
        Optional<Boolean> asked = file.options().isOn(Keys.SIZES);
        boolean otherWidth = top.firstFields().size() != top.dialect().width();
        boolean isPlausible = (otherWidth || top.declared.size == null)
                && !(top.hasTitle() && Columns.namesBothVertices(top.heading()));

        if (!asked.orElse(isPlausible)
                || numbers.stream().anyMatch(number -> number < 0)
                || (numbers.size() > 3 && !otherWidth)) {
            if (asked.orElse(false)) {
                throw file.error(
                        "its first line of numbers should give the sizes, as 'vertices edges' or 'rows columns entries'");
            }
            return otherWidth && asked.isPresent() && numbers.stream().allMatch(number -> number >= 0);
        }
        SizeLine sizes = SizeLine.of(numbers, top.lastWords(), rest);
        boolean taken = asked.isPresent()
                || (otherWidth && numbers.size() <= 3)
                || (sizes.bounds(rest) && (otherWidth || sizes.counts(rest)));
        String line = "the first line of numbers, "
                + Streams.quote(String.join(" ", top.firstFields()).strip());
        if (taken) {
            sizes.declare(top.declared);
        }
        if (taken && asked.isEmpty()) {
            top.notes.add(line + ", is taken for the sizes; " + Keys.SIZES.set("yes") + " confirms it"
                    + (otherWidth ? "" : ", and sizes=no takes it for an edge"));
        } else if (!taken && (sizes.bounds(rest) || (sizes.counts(rest) && rest.count() > 2))) {
            top.notes.add(line + ", is taken for an edge, but may give sizes that the " + rest.count()
                    + " edges after it do not fit; " + Keys.SIZES.set("no") + " confirms it"
                    + (sizes.bounds(rest) && numbers.getLast() <= rest.count()
                            ? ", and sizes=yes takes it for the sizes"
                            : "; as sizes=yes it would be refused"));
        }
        return taken;
    }

    /** Gephi and Cytoscape give each edge's direction in a column. */
    private static void takeDirection(Reading file, Preamble top, Table table) {
        for (int column = 0; column < table.columns().size(); column++) {
            Set<String> words = table.columns().get(column).words();
            boolean isSwitch = !top.heading().isEmpty()
                    && top.heading().get(column).equalsIgnoreCase("directed")
                    && Set.of("true", "false").containsAll(words);
            if (!words.isEmpty()
                    && (DIRECTIONS.containsAll(words) || isSwitch)
                    && file.options().get(Keys.UNDIRECTED).isEmpty()) {
                if (words.size() > 1) {
                    throw file.error("column " + (column + 1)
                            + " has both directed and undirected edges; list the undirected ones both ways round, or take all as they are listed with "
                            + Keys.UNDIRECTED.set("no"));
                }
                top.declared.undirected = words.contains("undirected") || words.contains("false");
            }
        }
    }
}
