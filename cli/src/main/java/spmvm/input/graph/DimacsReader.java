package spmvm.input.graph;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixReader;
import spmvm.input.Reading;
import spmvm.input.stream.Streams;
import spmvm.input.stream.TextLines;

/** The graphs of the DIMACS and PACE challenges: {@code p KIND vertices edges}, and then arcs after {@code a}, or edges after {@code e} or no letter. */
public final class DimacsReader implements MatrixReader {
    private static final Pattern PROBLEM = Pattern.compile("p\\s+(?!w?cnf|ocr)\\w+\\s+(\\d{1,18})\\s+(\\d{1,18})");

    private static final Pattern HYPERGRAPH = Pattern.compile("p\\s+(hs|htd|hgr?|hyper\\w*|sc|setcover)\\s");

    @Override
    public Kind kind() {
        return new Kind(
                "dimacs",
                "DIMACS and PACE graphs",
                "",
                false,
                List.of(Keys.WEIGHT, Keys.BASE, Keys.SIZES, Keys.UNDIRECTED));
    }

    @Override
    public boolean recognises(Head head) {
        return head.lines()
                .filter(line -> !line.isEmpty() && !line.startsWith("c"))
                .findFirst()
                .filter(PROBLEM.asMatchPredicate())
                .isPresent();
    }

    /** The key of the weight counts from the first vertex on, as in an edge list. */
    @Override
    public LoadedRows read(Reading file) throws IOException {
        TextLines lines = new TextLines(file.in(), file.name());
        Matcher problem = PROBLEM.matcher(nextContent(lines));
        if (!problem.matches()) {
            throw lines.error("expected 'p KIND vertices edges'");
        }
        if (HYPERGRAPH.matcher(problem.group()).lookingAt()) {
            throw lines.error(
                    "this is a hypergraph, whose lines list any number of vertices, and not a graph or a matrix");
        }
        Declarations declared = new Declarations();
        declared.base = 1;
        declared.declareSize(Long.parseLong(problem.group(1)), Long.parseLong(problem.group(1)));
        declared.entries = Long.valueOf(problem.group(2));
        String first = nextContent(lines);
        int letters = first.matches("[ae]\\s.*") ? 1 : 0;
        int width = first.isEmpty() ? 2 : Fields.of(first, Fields.BLANKS).size();
        int weight = file.options()
                .get(Keys.WEIGHT)
                .map(value -> value.equals("none") ? Columns.NONE : Integer.parseInt(value) - 1 + letters)
                .orElse(width > letters + 2 ? letters + 2 : Columns.NONE);
        if (width < letters + 2 || weight >= width || (weight != Columns.NONE && weight < letters + 2)) {
            throw lines.error(
                    "expected an arc or an edge" + (weight == Columns.NONE ? "" : " with its weight in that column")
                            + ", found " + Streams.quote(first));
        }
        if (width > letters + 3 && file.options().get(Keys.WEIGHT).isEmpty()) {
            throw lines.error("an arc has " + (width - letters) + " numbers; " + Keys.WEIGHT.set("N")
                    + " or weight=none says which of them is the weight");
        }
        Table table = Table.read(
                lines.restAfter(first),
                file.name(),
                new Dialect(Fields.BLANKS, width, DimacsReader::isPassedOver),
                lines.lineNumber() - 1);
        if (letters == 1 && table.columns().getFirst().words().size() > 1) {
            throw file.error("its lines begin with different letters: "
                    + new TreeSet<>(table.columns().getFirst().words()));
        }
        declared.undirected = !first.startsWith("a");
        Columns columns = new Columns(letters, letters + 1, weight);
        columns.requireFit(table, file);
        // No challenge's own graphs have weights on lines without a letter.
        boolean isGuess = letters == 0
                && weight != Columns.NONE
                && file.options().get(Keys.WEIGHT).isEmpty();
        List<String> notes = isGuess
                ? List.of("the third number is taken for the weight, and not for a vertex; " + Keys.WEIGHT.set(3)
                        + " confirms it")
                : List.of();
        return new Graph(file, declared, table, columns, notes).assemble(false);
    }

    /** Empty at the end of the file. */
    private static String nextContent(TextLines lines) throws IOException {
        for (Optional<String> next = lines.next(); next.isPresent(); next = lines.next()) {
            String text = next.get().strip();
            if (!text.isEmpty() && !isPassedOver(text.charAt(0))) {
                return text;
            }
            lines.countEntries(text.startsWith("n") ? 1 : 0);
        }
        return "";
    }

    /** Comments, and the lines that describe a vertex. */
    private static boolean isPassedOver(int firstLetter) {
        return firstLetter == 'c' || firstLetter == 'n';
    }
}
