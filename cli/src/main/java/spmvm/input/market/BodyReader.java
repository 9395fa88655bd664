package spmvm.input.market;

import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;
import spmvm.input.stream.LineBlocks;
import spmvm.input.stream.TextLines;
import spmvm.machine.io.InputException;

/** Reads the entries after a header, and checks their number. */
final class BodyReader {
    private static final int ENTRIES_PER_THREAD = 50_000;

    /** Extra entries are counted for the error message, but not without end. */
    private static final int MOST_EXTRA_ENTRIES = 10_000_000;

    /** Takes blocks of entries, whose lines count from {@code linesBefore}. It may change them, but not keep them. */
    interface Sink {
        void accept(Entries entries, long linesBefore);
    }

    private final Header header;
    private final String name;
    private final Sink sink;
    private long lines;
    private long entries;
    private long bytes;
    private long firstExtraLine;
    private boolean isAmongVectors;
    private int arrayRow;
    private int arrayColumn;

    private BodyReader(Header header, String name, Sink sink) {
        this.header = header;
        this.name = name;
        this.sink = sink;

        lines = header.lines();
        arrayRow = header.skew() ? 1 : 0;
    }

    static void read(InputStream in, Header header, String name, Sink sink) throws IOException {
        BodyReader body = new BodyReader(header, name, sink);
        LineBlocks.parse(in, header.entries() / ENTRIES_PER_THREAD, () -> body.new Worker());
        body.requireDeclaredCount();
    }

    private void requireDeclaredCount() {
        if (entries != header.entries()) {
            boolean fewer = entries < header.entries();
            throw InputException.at(
                    name,
                    fewer ? lines : firstExtraLine,
                    (fewer ? "fewer" : "more") + " entries than declared: the size line calls for " + header.entries()
                            + ", and the file has " + entries + (fewer ? "; it may be cut off" : ""));
        }
    }

    private final class Worker implements LineBlocks.Parser {
        private final BlockParser parser = new BlockParser(header);
        private @Nullable String badLine;
        private int blockBytes;

        @Override
        public void parse(byte[] block, int length) {
            blockBytes = length;
            try {
                parser.parse(block, length);
            } catch (BlockParser.BadLine bad) {
                badLine = bad.getMessage();
            }
        }

        @Override
        public void handOn() {
            boolean hasAllEntries =
                    entries + parser.entries.count == header.entries() && blockBytes != LineBlocks.LINE_TOO_LONG;
            if (isAmongVectors) {
                return;
            }
            // A vector's line has no column, so the first is a bad line where an entry is expected.
            isAmongVectors = badLine != null && hasAllEntries && header.hasVectors();
            if (badLine != null && !isAmongVectors) {
                String surplus = "more lines follow the " + header.entries()
                        + " declared entries, perhaps a right-hand side; remove them, or correct the size line (as an entry, "
                        + badLine + ")";
                throw InputException.at(name, lines + parser.lines, hasAllEntries ? surplus : badLine);
            }
            store(parser.entries);
            lines += parser.lines;
            bytes += blockBytes;
            requireSense();
        }
    }

    /** Refuses early what would take minutes to read to its end. */
    private void requireSense() {
        if (TextLines.hasTooManyBlanks(bytes, entries)) {
            throw InputException.at(name, lines, TextLines.TOO_MANY_BLANKS);
        }
        if (entries > 2 * header.entries() + MOST_EXTRA_ENTRIES) {
            throw InputException.at(
                    name,
                    firstExtraLine,
                    "more entries than declared: the size line calls for " + header.entries()
                            + ", and the file has over " + entries);
        }
    }

    private void store(Entries block) {
        long expected = header.entries() - entries;
        entries += block.count;
        if (block.count <= expected) {
            if (!header.coordinate()) {
                placeArrayValues(block);
            }
            sink.accept(block, lines);
        } else if (expected >= 0) {
            firstExtraLine = lines + block.lines[(int) expected];
        }
    }

    /** An array lists its columns one after another, from the diagonal down if it is mirrored. Zeros are no entries. */
    private void placeArrayValues(Entries block) {
        int kept = 0;
        for (int i = 0; i < block.count; i++) {
            if (!block.isZero(i)) {
                block.move(i, kept++, arrayRow, arrayColumn);
            }
            if (++arrayRow == header.rows()) {
                arrayColumn++;
                arrayRow = header.mirrored() ? arrayColumn + (header.skew() ? 1 : 0) : 0;
            }
        }
        block.count = kept;
    }
}
