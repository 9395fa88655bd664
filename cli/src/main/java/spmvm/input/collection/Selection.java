package spmvm.input.collection;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import spmvm.machine.io.UsageException;

/** Reads what picks several matrices of the collection: {@code HB/}, {@code HB:rows=1000..} or {@code rows=..1e5,nnz=1M..20M}. */
final class Selection {
    private static final Pattern GROUP = Pattern.compile("(?:group=)?(" + IndexEntry.WORD + ")(?:/\\*?)?");
    private static final Pattern RANGE = Pattern.compile("(rows|cols|nnz)=(.*?)(?:\\.\\.(.*))?");
    private static final Pattern NUMBER = Pattern.compile("(\\d+(?:\\.\\d+)?(?:e\\d{1,2})?)([kmg]?)");

    private Selection() {}

    /** Throws {@link UsageException} if it is malformed. */
    static Predicate<IndexEntry> parse(String text) {
        return Stream.of(text.split("[:,]", -1))
                .map(part -> condition(part.strip(), text))
                .reduce(Predicate::and)
                .orElseThrow();
    }

    private static Predicate<IndexEntry> condition(String part, String text) {
        Matcher group = GROUP.matcher(part);
        if (group.matches()) {
            return entry -> entry.group().equalsIgnoreCase(group.group(1));
        }
        Matcher range = RANGE.matcher(part.toLowerCase(Locale.ROOT));
        if (!range.matches() || (range.group(2).isEmpty() && range.group(3) == null)) {
            throw new UsageException(
                    "'" + text + "' is not of the form NAME, GROUP/NAME, GROUP/ or GROUP:rows=A..B,nnz=A..B");
        }
        double least = number(range.group(2), 0);
        double most = range.group(3) == null ? least : number(range.group(3), Double.POSITIVE_INFINITY);
        if (least > most) {
            throw new UsageException("the range '" + part + "' runs backwards");
        }
        ToLongFunction<IndexEntry> size = switch (range.group(1)) {
            case "rows" -> IndexEntry::rows;
            case "cols" -> IndexEntry::cols;
            default -> IndexEntry::nnz;
        };
        return entry -> size.applyAsLong(entry) >= least && size.applyAsLong(entry) <= most;
    }

    private static double number(String text, double ifOpen) {
        Matcher number = NUMBER.matcher(text);
        if (!text.isEmpty() && !number.matches()) {
            throw new UsageException("'" + text + "' is not a number such as 5000, 1e6 or 20M");
        }
        return text.isEmpty()
                ? ifOpen
                : new BigDecimal(number.group(1))
                        .movePointRight(number.group(2).isEmpty() ? 0 : 3 + 3 * "kmg".indexOf(number.group(2)))
                        .doubleValue();
    }
}
