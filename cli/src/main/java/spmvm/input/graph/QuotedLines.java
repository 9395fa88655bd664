package spmvm.input.graph;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import spmvm.input.stream.TextLines;
import spmvm.machine.io.InputException;

/**
 * Puts each record of a CSV file on one line. A line break within quotes becomes a blank, and an empty line follows the
 * record for each, so that later lines keep their numbers.
 */
final class QuotedLines extends InputStream {
    private static final int PIECE_BYTES = 1 << 16;

    private final InputStream in;
    private final String name;
    private final byte[] piece = new byte[PIECE_BYTES];
    private ByteArrayInputStream ready = new ByteArrayInputStream(piece, 0, 0);

    private enum Place {
        LINE_START,
        FIELD_START,
        /** After a blank that follows a field's text. */
        GAP,
        FIELD,
        QUOTED,
        /** After a quote within quotes, which ends them unless another follows. */
        QUOTE,
        REMARK
    }

    private Place place = Place.LINE_START;
    /** Once a line has shown another separator, a blank is part of a field. */
    private boolean blanksSeparate = true;

    private long line = 1;
    private int heldBreaks;
    private int quotedBytes;

    QuotedLines(InputStream in, String name) {
        this.in = in;
        this.name = name;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
        if (ready.available() == 0) {
            int count = in.readNBytes(piece, 0, piece.length);
            if (count == 0 && place == Place.QUOTED) {
                throw unclosed();
            }
            ready = joinLines(count);
        }
        return ready.read(buffer, offset, length);
    }

    private InputException unclosed() {
        return InputException.at(
                name,
                line,
                "a quote opens a field here and does not close it; within quotes, a quote is written twice");
    }

    private ByteArrayInputStream joinLines(int count) {
        int quotes = 0;
        int breaks = 0;
        for (int at = 0; at < count; at++) {
            quotes += piece[at] == '"' ? 1 : 0;
            breaks += piece[at] == '\n' ? 1 : 0;
        }
        if (quotes == 0 && breaks > 0 && place != Place.QUOTED && heldBreaks == 0) {
            // Most files have no quotes, and then only the piece's last line matters to the next.
            int lastBreak = count - 1;
            while (piece[lastBreak] != '\n') {
                lastBreak--;
            }
            line += breaks - 1;
            for (int at = lastBreak; at < count; at++) {
                take(piece[at]);
            }
            return new ByteArrayInputStream(piece, 0, count);
        }
        byte[] joined = new byte[count + breaks + heldBreaks];
        int length = 0;
        for (int at = 0; at < count; at++) {
            int owed = piece[at] == '\n' && place != Place.QUOTED ? heldBreaks : 0;
            joined[length++] = take(piece[at]);
            Arrays.fill(joined, length, length + owed, (byte) '\n');
            length += owed;
        }
        return new ByteArrayInputStream(joined, 0, length);
    }

    /** Moves on by a byte, and returns what stands for it. */
    private byte take(byte next) {
        if (place == Place.QUOTED) {
            if (++quotedBytes > TextLines.MAX_LINE_BYTES) {
                throw unclosed();
            }
            place = next == '"' ? Place.QUOTE : place;
            heldBreaks += next == '\n' ? 1 : 0;
            return next == '\n' ? (byte) ' ' : next;
        }
        if (next == '\n') {
            line += 1 + heldBreaks;
            heldBreaks = 0;
            quotedBytes = 0;
            blanksSeparate = true;
            place = Place.LINE_START;
        } else if (place != Place.REMARK) {
            place = outsideQuotes(next);
        }
        return next;
    }

    private Place outsideQuotes(byte next) {
        if (next == ' ' || next == '\r') {
            return place == Place.FIELD || place == Place.QUOTE ? Place.GAP : place;
        }
        if (Fields.SEPARATORS.indexOf(next) >= 0) {
            blanksSeparate = false;
            return Place.FIELD_START;
        }
        if (next == '"') {
            return place == Place.FIELD || (place == Place.GAP && !blanksSeparate) ? Place.FIELD : Place.QUOTED;
        }
        if (place == Place.QUOTE && heldBreaks > 0) {
            // What seemed to close the field opens one of a later line, and the lines between would be lost.
            throw unclosed();
        }
        boolean isRemark = place == Place.LINE_START
                ? Dialect.USUAL_COMMENTS.test(next)
                : place == Place.GAP && blanksSeparate && next == '#';
        return isRemark ? Place.REMARK : Place.FIELD;
    }
}
