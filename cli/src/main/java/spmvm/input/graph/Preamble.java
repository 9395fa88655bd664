package spmvm.input.graph;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import spmvm.input.Reading;
import spmvm.input.stream.Streams;
import spmvm.input.stream.TextLines;
import spmvm.support.Lists;

/** The top of a table, down to its first line of numbers. That line is held back, since it may be the sizes or a heading. */
final class Preamble {
    static final int MOST_TITLES = 5;

    final Declarations declared = new Declarations();
    final List<String> notes = new ArrayList<>();

    private final Reading file;
    private final TextLines lines;
    private String lastWords = "";
    private int titles;
    private boolean inBrackets;
    private String first = "";
    private long firstLine;
    private String second = "";

    Preamble(Reading file) throws IOException {
        this.file = file;
        lines = new TextLines(new QuotedLines(file.in(), file.name()), file.name());
        boolean wantsHeading = file.options().isOn(Keys.HEADING).orElse(false);
        while (first.isEmpty()) {
            String line = nextContent(true).orElse(null);
            if (line == null || titles > MOST_TITLES) {
                throw lines.error(
                        "no entry has come so far; an entry has two vertices, which are whole numbers; number named vertices first, as pandas.factorize does");
            }
            if (holdsNumbers(line, titles > 0) && !(wantsHeading && titles == 0)) {
                first = line;
                firstLine = lines.lineNumber();
            } else {
                titles++;
                inBrackets = line.endsWith("[");
                remember(line);
                notes.add("line " + lines.lineNumber() + ", " + Streams.quote(line) + ", is taken for a heading");
            }
        }
        second = nextContent(false).orElse("");
        if (fieldsOf(first).size() == 1 && fieldsOf(second).size() == 1) {
            first += " " + second;
            second = nextContent(false).orElse("");
        }
    }

    static boolean isContent(String line) {
        return !line.matches("[,;|\"\\s]*") && !Dialect.USUAL_COMMENTS.test(line.charAt(0));
    }

    private Optional<String> nextContent(boolean readsComments) throws IOException {
        for (Optional<String> next = lines.next(); next.isPresent(); next = lines.next()) {
            if (next.get().isBlank()) {
                continue;
            }
            String line = Streams.withPlainSpaces(next.get()).stripTrailing().replaceFirst("^ +", "");
            if (isContent(line.strip())) {
                return Optional.of(line);
            }
            if (readsComments) {
                remember(line.strip().replaceFirst("^[#%/]+", "").strip());
            }
        }
        return Optional.empty();
    }

    private void remember(String text) {
        if (isContent(text) && !declared.read(text)) {
            lastWords = text;
        }
    }

    static List<String> fieldsOf(String line) {
        return Fields.of(line, Fields.separatorOf(line));
    }

    /** Below a heading, or before two numbers, a bad first vertex is not taken for a title. */
    static boolean holdsNumbers(String line, boolean belowHeading) {
        List<String> fields =
                fieldsOf(line).stream().filter(field -> !field.isEmpty()).toList();
        long numbers = fields.stream().filter(Fields::isNumber).count();
        boolean isProse = Fields.separatorOf(line) == Fields.BLANKS && 2 * numbers < fields.size();
        return !fields.isEmpty()
                && (numbers == fields.size()
                        || (numbers >= 2 && (belowHeading || !isProse))
                        || (numbers == 1
                                && fields.size() == 2
                                && (belowHeading || Fields.isNumber(fields.getFirst()))));
    }

    void nameColumns(List<String> names) {
        lastWords = String.join(String.valueOf(dialect().separator()), names);
    }

    boolean hasTitle() {
        return titles > 0;
    }

    List<String> firstFields() {
        return Fields.of(first, Fields.separatorOf(first));
    }

    /** The second line of numbers shows how the entries are written. MATLAB's brackets are followed by code. */
    Dialect dialect() {
        String entry = second.isEmpty() || second.startsWith("]") ? first : second;
        char separator = Fields.separatorOf(entry);
        return new Dialect(
                separator,
                Fields.of(entry, separator).size(),
                inBrackets ? start -> !Character.isDigit(start) : Dialect.USUAL_COMMENTS);
    }

    /** The words of the last line above the numbers. */
    List<String> lastWords() {
        return Stream.of(dialect().separator(), Fields.separatorOf(lastWords), Fields.BLANKS)
                .map(separator -> Fields.of(lastWords, separator))
                .filter(words -> words.size() > 1)
                .findFirst()
                .orElse(List.of());
    }

    /** The names of the columns, or none. R leaves out that of its row names. */
    List<String> heading() {
        int width = dialect().width();
        if (declared.isKonect) {
            return Stream.concat(Stream.of("source", "target", "weight", "time"), Stream.generate(() -> ""))
                    .limit(width)
                    .toList();
        }
        if (second.contains("{") && width == 3) {
            return List.of("source", "target", "weight");
        }
        List<String> words = file.options().isOn(Keys.HEADING).orElse(true) ? lastWords() : List.of();
        boolean lacksFirst = hasTitle()
                && width > 2
                && words.size() == width - 1
                && (first.startsWith("\"") || (Columns.namesBothVertices(words) && words.size() > 2));
        boolean areNames = words.stream().noneMatch(word -> word.matches("[=\\[\\]-]+"));

        return lacksFirst ? Lists.concat(List.of(""), words) : words.size() == width && areNames ? words : List.of();
    }

    Table readFirstLine() throws IOException {
        return Table.read(
                new ByteArrayInputStream((first + "\n").getBytes(ISO_8859_1)), file.name(), dialect(), firstLine - 1);
    }

    Table readRest() throws IOException {
        return Table.read(lines.restAfter(second), file.name(), dialect(), lines.lineNumber() - 1);
    }
}
