package spmvm.input.market;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import spmvm.input.stream.TextLines;

/** Cuts a stream into blocks of whole lines, which threads can parse independently. */
final class LineBlocks {

    /** What {@link #fill} returns if the next line fits no block. */
    static final int LINE_TOO_LONG = -1;

    private final InputStream in;
    private byte[] unfinishedLine = new byte[0];
    private boolean ended;

    LineBlocks(InputStream in) {
        this.in = in;
    }

    static byte[] newBlock() {
        return new byte[TextLines.MAX_LINE_BYTES + 1];
    }

    /** Returns the number of bytes, of which the last is a line feed, or 0 at the end. */
    int fill(byte[] block) throws IOException {
        if (ended) {
            return 0;
        }
        System.arraycopy(unfinishedLine, 0, block, 0, unfinishedLine.length);
        int length = unfinishedLine.length
                + in.readNBytes(block, unfinishedLine.length, block.length - unfinishedLine.length);
        if (length < block.length) {
            ended = true;
            if (length > 0 && block[length - 1] != '\n') {
                block[length++] = '\n';
            }
            return length;
        }
        int end = length;
        while (end > 0 && block[end - 1] != '\n') {
            end--;
        }
        unfinishedLine = Arrays.copyOfRange(block, end, length);
        return end == 0 ? LINE_TOO_LONG : end;
    }
}
