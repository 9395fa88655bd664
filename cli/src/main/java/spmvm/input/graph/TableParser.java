package spmvm.input.graph;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.input.stream.Decimals;
import spmvm.input.stream.LineBlocks;
import spmvm.input.stream.TextLines;
import spmvm.machine.io.InputException;
import spmvm.support.Heap;

/** Parses blocks of a table's lines into columns. Each thread has its own. */
final class TableParser implements LineBlocks.Parser {
    private static final Pattern WEIGHT_ATTRIBUTE = Pattern.compile("['\"]weight['\"]: *(?:[\\w.]+\\()?([^,})]*)");
    private static final Pattern DECIMAL_COMMA = Pattern.compile("[-+]?\\d*,\\d+([eE][-+]?\\d+)?");

    private final Dialect dialect;
    private final String name;
    private final Table table;
    private final Fields fields = new Fields();
    private final long[][] wholes;
    private final double[][] reals;
    private List<Column> columns = List.of();
    private Table.Block parsed = new Table.Block(0, List.of());
    private int count;
    private int lines;
    private int blockBytes;
    private @Nullable String badLine;

    TableParser(Dialect dialect, String name, Table table) {
        this.dialect = dialect;
        this.name = name;
        this.table = table;
        wholes = new long[dialect.width()][16];
        reals = new double[dialect.width()][16];
    }

    @Override
    public void parse(byte[] block, int length) {
        columns = Stream.generate(Column::new).limit(dialect.width()).toList();
        count = 0;
        blockBytes = length;
        lines = length == LineBlocks.LINE_TOO_LONG ? 1 : 0;
        badLine = length == LineBlocks.LINE_TOO_LONG ? TextLines.TOO_LONG : null;
        for (int at = 0; at < length && badLine == null; at++) {
            lines++;
            at = parseLine(block, at);
        }
        Heap.require((long) Long.BYTES * count * dialect.width(), "reading more of " + name);
        parsed = new Table.Block(
                count,
                IntStream.range(0, dialect.width()).mapToObj(this::cellsOf).toList());
    }

    /** Returns the position of its end. */
    private int parseLine(byte[] block, int start) {
        int end = fields.split(block, start, dialect.separator());
        int used = usedFields();
        // A spreadsheet quotes a comment that has commas. Beside other fields, quoted text is data however it begins.
        boolean isQuotedData = used > 1 && fields.starts[0] > start && block[fields.starts[0] - 1] == '"';
        if (used == 0 || (!isQuotedData && dialect.isComment().test(block[fields.starts[0]]))) {
            return end;
        }
        if (used != dialect.width() && !fitsOtherwise(block, start, used)) {
            badLine = "this line has " + used + (used == 1 ? " field" : " fields") + ", and an entry has "
                    + dialect.width() + ", its two vertices included";
            return end;
        }
        if (count == wholes[0].length) {
            Arrays.setAll(wholes, column -> Arrays.copyOf(wholes[column], 2 * count));
            Arrays.setAll(reals, column -> Arrays.copyOf(reals[column], 2 * count));
        }
        for (int column = 0; column < dialect.width(); column++) {
            if (column < fields.count && fields.wholes[column] != Fields.NOT_WHOLE) {
                addWhole(column, fields.wholes[column]);
            } else {
                addOther(block, column);
            }
        }
        count++;
        return end;
    }

    /** A spreadsheet fills each row up to its widest with empty cells. */
    private int usedFields() {
        int used = fields.count;
        while (used > 0 && fields.starts[used - 1] == fields.ends[used - 1]) {
            used--;
        }
        return used;
    }

    /** A line may have been typed with another separator, or end in empty cells. */
    private boolean fitsOtherwise(byte[] block, int start, int used) {
        if (used < dialect.width() && fields.count >= dialect.width()) {
            return true;
        }
        for (int other = 0; other < Fields.SEPARATORS.length(); other++) {
            fields.split(block, start, Fields.SEPARATORS.charAt(other));
            if (usedFields() == dialect.width()) {
                return true;
            }
        }
        return false;
    }

    private void addWhole(int column, long value) {
        wholes[column][count] = value;
        reals[column][count] = (double) value;
        columns.get(column).addWhole(value);
    }

    private void addOther(byte[] block, int column) {
        Column facts = columns.get(column);
        double value = Decimals.parsePlain(block, fields.starts[column], fields.ends[column]);
        long whole = Fields.whole(value);
        if (Double.isNaN(value) || value >= 0x1p53) {
            String text = fields.text(block, column);
            OptionalDouble notFinite = Decimals.parseNotFinite(text);
            if (notFinite.isPresent()) {
                reals[column][count] = notFinite.getAsDouble();
                facts.addNotFinite(notFinite.getAsDouble(), new Column.Flaw(lines, text));
                return;
            }
            value = unusual(text, facts);
            whole = Math.max(Fields.whole(value), Double.isNaN(value) ? Fields.NOT_WHOLE : Fields.whole(text));
        }
        if (whole != Fields.NOT_WHOLE && whole != Long.MAX_VALUE) {
            addWhole(column, whole);
            return;
        }
        reals[column][count] = value;
        if (Double.isNaN(value)) {
            facts.addText(new Column.Flaw(lines, fields.text(block, column)));
            return;
        }
        facts.addReal(value);
        if (facts.isWholeSoFar()) {
            facts.noteNotWhole(new Column.Flaw(lines, fields.text(block, column)));
        }
    }

    /** NaN unless it is a number as Fortran, a spreadsheet with semicolons or networkx writes it. */
    private double unusual(String text, Column facts) {
        if (text.startsWith("{")) {
            return Decimals.parse(WEIGHT_ATTRIBUTE
                            .matcher(text)
                            .results()
                            .map(weight -> weight.group(1).strip())
                            .findFirst()
                            .orElse("1"))
                    .orElse(Double.NaN);
        }
        if (text.isEmpty() || (text.charAt(0) > '9' && !text.startsWith(Decimals.MINUS_SIGN))) {
            return Double.NaN;
        }
        boolean hasComma = dialect.separator() == ';'
                && DECIMAL_COMMA.matcher(text.replace(Decimals.MINUS_SIGN, "-")).matches();
        facts.hasDecimalCommas |= hasComma;
        return Decimals.parse((hasComma ? text.replace(',', '.') : text).strip())
                .orElse(Double.NaN);
    }

    private Cells cellsOf(int column) {
        Column facts = columns.get(column);
        if (!facts.isWholeSoFar()) {
            return new Cells.Reals(Arrays.copyOf(reals[column], facts.hasValues() ? count : 0));
        }
        if (facts.highest() > Integer.MAX_VALUE) {
            return new Cells.Longs(Arrays.copyOf(wholes[column], count));
        }
        int[] ints = new int[count];
        for (int i = 0; i < count; i++) {
            ints[i] = (int) wholes[column][i];
        }
        return new Cells.Ints(ints);
    }

    @Override
    public void handOn() {
        if (badLine != null) {
            throw InputException.at(name, table.lineOf(lines), badLine);
        }
        table.append(parsed, columns, lines, blockBytes, name);
    }
}
