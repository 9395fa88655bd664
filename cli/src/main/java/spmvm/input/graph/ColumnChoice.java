package spmvm.input.graph;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.input.ReadKey;
import spmvm.input.Reading;
import spmvm.input.stream.Streams;

/** Finds the readings of a table that fit the keys, its heading and its whole body, and takes the one that there is. */
final class ColumnChoice {
    private static final int MOST_NAMED = 5;
    private static final int MOST_CANDIDATES = 8;

    /** One of the first two columns still holds vertices if this many of its numbers are whole. The rest are then errors. */
    private static final double MOSTLY_WHOLE = 0.9;

    private static final int MOST_UNKNOWNS_OF_A_NODE = 6;

    private final Reading file;
    private final Table table;
    private final List<String> heading;
    private final List<String> names;
    private final List<String> notes;

    /** It adds to the notes what it has guessed, and what it has left out. */
    ColumnChoice(Reading file, Table table, List<String> heading, List<String> notes) {
        this.file = file;
        this.table = table;
        this.heading = heading;
        this.notes = notes;
        names = Columns.plain(heading);
    }

    Columns choose() {
        List<Columns> fitting = vertexPairs().stream()
                .flatMap(pair -> weights(pair).stream().map(weight -> new Columns(pair.row(), pair.column(), weight)))
                .toList();
        Columns first = fitting.getFirst();
        refuseNodesWithUnknowns();
        first.requireFit(table, file);
        String others = fitting.stream()
                .skip(1)
                .limit(MOST_NAMED)
                .map(other -> "--read " + other)
                .collect(Collectors.joining(" or "));
        // Three columns are usually in this order, and so are two vertices before a weight that is known or has
        // fractions.
        boolean isUsual = usable().size() <= 3
                || ((isWeightKnown(first) || isOnlyFractions(first.weight()))
                        && first.row() == 0
                        && first.column() == 1);
        if (fitting.size() > 1 && !isUsual) {
            throw file.error("several readings fit its " + table.columns().size() + " columns: --read " + first + " or "
                    + others);
        }
        noteGuesses(first);
        if (fitting.size() > 1 && given(Keys.WEIGHT).isEmpty()) {
            notes.add(others + " would fit too");
        }
        return first;
    }

    private Optional<Integer> given(ReadKey key) {
        Optional<Integer> column =
                file.options().get(key).map(value -> value.equals("none") ? Columns.NONE : Integer.parseInt(value) - 1);
        boolean isTaken = Stream.of(Keys.ROW, Keys.COLUMN, Keys.WEIGHT)
                        .filter(other ->
                                file.options().get(other).equals(file.options().get(key)))
                        .count()
                > 1;
        if (column.filter(value -> value >= table.columns().size() || isTaken).isPresent()) {
            throw file.error(key.set(column.get() + 1) + " names a column twice, or none: an entry has "
                    + table.columns().size() + " fields");
        }
        return column;
    }

    private boolean isNamed(int column, String pattern) {
        return !names.isEmpty() && names.get(column).matches(pattern);
    }

    private boolean isWeightKnown(Columns reading) {
        return given(Keys.WEIGHT).isPresent()
                || (reading.weight() != Columns.NONE && isNamed(reading.weight(), Columns.WEIGHTS));
    }

    private boolean isOnlyFractions(int weight) {
        return weight == 2
                && usable().stream().filter(this::hasFractions).toList().equals(List.of(weight));
    }

    /** The columns of numbers, without those that only number or date the lines, where two are left without them. */
    private List<Integer> usable() {
        List<Integer> all = IntStream.range(0, table.columns().size())
                .filter(column -> table.columns().get(column).hasNumbers())
                .boxed()
                .toList();
        List<Integer> kept = all.stream()
                .filter(column -> !isBookkeeping(column, all.size()))
                .toList();
        return kept.size() < 2 ? all : kept;
    }

    /** With three columns of numbers or fewer, the first two are vertices unless both their name and their cells say otherwise. */
    private boolean isBookkeeping(int column, int numeric) {
        Column cells = table.columns().get(column);
        boolean byName = isNamed(column, Columns.BOOKKEEPING);
        if (column < 2 && numeric <= 3) {
            return isNamed(column, "") || (byName && (cells.isCounter() || cells.looksLikeTimes()));
        }
        return !isNamed(column, Columns.WEIGHTS)
                && (byName || cells.looksLikeTimes() || (column == 0 && cells.isCounter() && !hasFractions(2)));
    }

    /** A third column of fractions follows two vertices, even if the first of them counts up, as with one entry in each row. */
    private boolean hasFractions(int column) {
        Column cells = table.columns().get(column);
        return cells.hasNumbers()
                && cells.wholeShare() < MOSTLY_WHOLE
                && cells.noNumber().isEmpty()
                && !cells.looksLikeTimes();
    }

    /** The most usual comes first. */
    private List<Columns> vertexPairs() {
        Optional<Columns> named = Columns.named(heading);
        Optional<Integer> row = given(Keys.ROW);
        Optional<Integer> column = given(Keys.COLUMN);
        if (row.isPresent() && column.isPresent()) {
            return List.of(new Columns(row.get(), column.get(), Columns.NONE));
        }
        if (named.isPresent() && row.isEmpty() && column.isEmpty()) {
            return List.of(named.get());
        }
        List<Integer> free = usable().stream()
                .filter(each -> !given(Keys.WEIGHT).equals(Optional.of(each)) && !isNamed(each, Columns.WEIGHTS))
                .toList();
        List<Integer> whole = free.stream()
                .filter(each -> table.columns().get(each).wholeShare() >= (each < 2 ? MOSTLY_WHOLE : 1))
                .limit(MOST_CANDIDATES)
                .toList();
        List<Columns> pairs = row.map(List::of).orElse(whole).stream()
                .flatMap(first -> column.map(List::of).orElse(whole).stream()
                        .filter(second ->
                                (row.isPresent() || column.isPresent()) ? !second.equals(first) : second > first)
                        .map(second -> new Columns(first, second, Columns.NONE)))
                .toList();
        if (table.columns().size() < 2) {
            throw file.error(
                    "an entry has two vertices and perhaps a weight, but these lines have one field; a vector goes to --x");
        }
        return pairs.isEmpty() ? List.of(new Columns(0, 1, Columns.NONE)) : pairs;
    }

    private List<Integer> weights(Columns pair) {
        Optional<Integer> given = given(Keys.WEIGHT);
        if (given.filter(weight -> weight != Columns.NONE && pair.uses(weight)).isPresent()) {
            throw file.error(Keys.WEIGHT.set(given.get() + 1) + " names the column of a vertex");
        }
        List<Integer> others = IntStream.range(0, table.columns().size())
                .filter(column -> !pair.uses(column))
                .boxed()
                .toList();
        Optional<Integer> known = given.or(() -> others.stream()
                .filter(column -> isNamed(column, Columns.WEIGHTS)
                        && !table.columns().get(column).isEmpty())
                .min(Comparator.comparing(column -> !isNamed(column, ".*weight.*"))));
        List<Integer> open = others.stream()
                .filter(usable()::contains)
                .filter(column -> !isNamed(column, Columns.BOOKKEEPING)
                        && !table.columns().get(column).looksLikeTimes())
                .toList();
        // Fractions are no ids, so a whole number is the weight only where there are none.
        List<Integer> fractions = open.stream()
                .filter(column -> table.columns().get(column).wholeShare() < 1)
                .toList();
        return known.map(List::of)
                .orElse(open.isEmpty() ? List.of(Columns.NONE) : fractions.isEmpty() ? open : fractions);
    }

    private void refuseNodesWithUnknowns() {
        IntPredicate holdsUnknowns = column -> table.columns().get(column).wholeShare() == 1
                && table.columns().get(column).lowest() == 1
                && table.columns().get(column).highest() <= MOST_UNKNOWNS_OF_A_NODE;
        boolean isAbaqus = table.columns().size() == 5
                && heading.isEmpty()
                && holdsUnknowns.test(1)
                && holdsUnknowns.test(3)
                && table.columns().get(0).wholeShare() == 1
                && table.columns().get(2).wholeShare() == 1;
        if (isAbaqus && given(Keys.ROW).isEmpty() && !table.columns().getFirst().isCounter()) {
            throw file.error(
                    "these lines look like Abaqus's matrix input format (node, unknown, node, unknown, value), which is not read; write the matrix with *MATRIX OUTPUT, FORMAT=COORDINATE, and read that with --read kind=edges,undirected=yes");
        }
    }

    private void noteGuesses(Columns reading) {
        if (reading.weight() != Columns.NONE && !isWeightKnown(reading)) {
            notes.add("column " + (reading.weight() + 1) + " is taken for the weight; "
                    + Keys.WEIGHT.set(reading.weight() + 1) + " confirms it, and weight=none leaves it out");
        }
        if (reading.weight() != Columns.NONE
                && table.columns().get(reading.weight()).hasDecimalCommas()) {
            notes.add("its commas are taken for decimal points");
        }
        for (int column = 0; column < table.columns().size(); column++) {
            Column cells = table.columns().get(column);
            boolean isAsked = given(Keys.WEIGHT).equals(Optional.of(Columns.NONE))
                    && table.columns().size() == 3;
            if (!reading.uses(column) && (!cells.isEmpty() || isNamed(column, Columns.WEIGHTS)) && !isAsked) {
                String name = heading.isEmpty() || heading.get(column).isEmpty()
                        ? ""
                        : " (" + Streams.quote(heading.get(column)) + ")";
                String why = cells.isEmpty()
                        ? " is empty, and"
                        : cells.looksLikeTimes()
                                ? " looks like times, and"
                                : cells.isCounter() ? " counts the lines, and" : "";
                boolean couldWeigh =
                        reading.weight() == Columns.NONE && cells.noNumber().isEmpty() && !cells.isCounter();
                notes.add("column " + (column + 1) + name + why + " is left out"
                        + (couldWeigh ? " (" + Keys.WEIGHT.set(column + 1) + " takes it for the weight)" : ""));
            }
        }
    }
}
