package spmvm.input.graph;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixReader;
import spmvm.input.Reading;
import spmvm.input.stream.Streams;
import spmvm.input.stream.TextLines;
import spmvm.machine.io.Text;

/** What hypre's IJMatrixPrint writes: a file for each rank, numbered from {@code .00000}, that begins with the ranges of its rows and columns. */
public final class HypreReader implements MatrixReader {
    private static final Pattern RANGES =
            Pattern.compile("(\\d{1,10})\\s+(-?\\d{1,10})\\s+(\\d{1,10})\\s+(-?\\d{1,10})");
    private static final Pattern PART = Pattern.compile("(?s)(.*\\.)\\d{5}");
    private static final Columns COLUMNS = new Columns(0, 1, 2);

    /** A rank's entries. Its ranges include their ends, and its columns are those of its own part of x. */
    private record Part(long firstRow, long lastRow, long firstColumn, long lastColumn, Table entries) {}

    /** Whether a file is named as one rank's part. */
    public static boolean isPart(String name) {
        return PART.matcher(name).matches();
    }

    /** Whether a file is read together with the first rank's. */
    public static boolean isLaterPart(Path file) {
        String name = file.toString();
        return isPart(name) && !name.equals(partOf(name, 0)) && Files.isRegularFile(Path.of(partOf(name, 0)));
    }

    /** The parts of all ranks, up to the first that is missing. */
    public static List<String> partsBeside(String name) {
        return IntStream.iterate(0, rank -> rank + 1)
                .mapToObj(rank -> partOf(name, rank))
                .takeWhile(part -> Files.isRegularFile(Path.of(part)))
                .toList();
    }

    private static String partOf(String name, int rank) {
        return name.replaceFirst("\\d{5}$", Text.format("%05d", rank));
    }

    @Override
    public Kind kind() {
        return new Kind("hypre", "hypre's IJ files, with all their ranks' parts", "", false, List.of());
    }

    @Override
    public boolean recognises(Head head) {
        List<String> lines = head.lines().limit(2).toList();
        Matcher ranges = RANGES.matcher(lines.isEmpty() ? "" : lines.getFirst());
        return ranges.matches()
                && (isPart(head.fileName())
                        || (ranges.group(1).equals(ranges.group(3))
                                && ranges.group(1).matches("[01]")
                                && Fields.of(lines.getLast(), Fields.BLANKS).size() == 3
                                && Long.parseLong(ranges.group(2)) > 1));
    }

    @Override
    public LoadedRows read(Reading file) throws IOException {
        boolean hasSiblings = isPart(file.name()) && Files.isRegularFile(Path.of(file.name()));
        List<Part> parts = new ArrayList<>(hasSiblings ? List.of() : List.of(readPart(file)));
        for (String name : hasSiblings ? partsBeside(file.name()) : List.<String>of()) {
            try (BufferedInputStream in = new BufferedInputStream(Files.newInputStream(Path.of(name)))) {
                parts.add(readPart(new Reading(Streams.normalise(in), name, false, file.options())));
            }
        }
        String missing =
                "the part of rank " + parts.size() + (hasSiblings ? ", " + partOf(file.name(), parts.size()) + "," : "")
                        + " is missing; give the first part by its name, with the others beside it";
        if (parts.isEmpty()
                || (hasSiblings
                        && Integer.parseInt(file.name().substring(file.name().length() - 5)) >= parts.size())) {
            throw file.error(missing);
        }
        long firstRow = parts.getFirst().firstRow();
        long firstColumn = parts.getFirst().firstColumn();
        for (int rank = 1; rank < parts.size(); rank++) {
            if (parts.get(rank).firstRow() != parts.get(rank - 1).lastRow() + 1) {
                throw file.error("the rows of rank " + rank
                        + " do not follow those of the rank before; is its file left from another run?");
            }
        }
        Table table =
                parts.stream().map(Part::entries).reduce(Table::followedBy).orElseThrow();
        if (firstRow > 1 || table.columns().get(1).highest() > parts.getLast().lastColumn()) {
            throw file.error(
                    firstRow > 1
                            ? "its rows begin at " + firstRow + ", so the parts of earlier ranks are missing"
                            : missing);
        }
        Declarations declared = new Declarations();
        declared.base = (int) firstRow;
        declared.declareSize(
                parts.getLast().lastRow() - firstRow + 1, parts.getLast().lastColumn() - firstColumn + 1);
        return new Graph(file, declared, table, COLUMNS, List.of()).assemble(false);
    }

    private static Part readPart(Reading file) throws IOException {
        TextLines lines = new TextLines(file.in(), file.name());
        Matcher ranges = RANGES.matcher(lines.next().orElse("").strip());
        if (!ranges.matches()) {
            throw lines.error(
                    "a part of an IJ matrix begins with its first and last row, and its first and last column");
        }
        Table entries =
                Table.read(lines.restAfter(""), file.name(), new Dialect(Fields.BLANKS, 3, Dialect.USUAL_COMMENTS), 0);
        COLUMNS.requireFit(entries, file);
        long[] ends = IntStream.rangeClosed(1, 4)
                .mapToLong(group -> Long.parseLong(ranges.group(group)))
                .toArray();
        return new Part(ends[0], ends[1], ends[2], ends[3], entries);
    }
}
