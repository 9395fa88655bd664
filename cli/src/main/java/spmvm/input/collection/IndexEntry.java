package spmvm.input.collection;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import spmvm.support.SystemFiles;

/**
 * A line of the collection's index: group, name, rows, columns, nonzeros, whether it is real and whether binary, five further figures with the kind, and
 * the entries, which count explicit zeros as our records do. An older index lacks the last.
 */
record IndexEntry(String group, String name, long rows, long cols, long nnz, boolean isPattern) {
    static final String WORD = "\\w[\\w.+-]*";
    private static final Pattern LINE = Pattern.compile("(" + WORD + "),(" + WORD
            + "),(\\d{1,18}),(\\d{1,18}),(\\d{1,18})(?:,[01],([01])(?:(?:,[^,]*){4},.*,(\\d{1,18}))?)?(?:,.*)?");

    /** About what gzip leaves of an entry's line, with a value and without. */
    private static final int BYTES_PER_ENTRY = 10;

    private static final int BYTES_PER_PATTERN_ENTRY = 3;

    /** None if there is no such file. */
    static List<IndexEntry> in(Path index) {
        return SystemFiles.read(index)
                .orElse("")
                .lines()
                .map(line -> LINE.matcher(line.strip()))
                .filter(Matcher::matches)
                .map(line -> new IndexEntry(
                        line.group(1),
                        line.group(2),
                        Long.parseLong(line.group(3)),
                        Long.parseLong(line.group(4)),
                        Long.parseLong(Objects.requireNonNullElse(line.group(7), line.group(5))),
                        "1".equals(line.group(6))))
                .toList();
    }

    /** The index gives no sizes of files. */
    long roughArchiveBytes() {
        return nnz * (isPattern ? BYTES_PER_PATTERN_ENTRY : BYTES_PER_ENTRY);
    }

    @Override
    public String toString() {
        return group + "/" + name;
    }
}
