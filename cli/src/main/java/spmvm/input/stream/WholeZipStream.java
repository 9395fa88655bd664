package spmvm.input.stream;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.jspecify.annotations.Nullable;

/** A zip stream that notices a file cut off between two members, which its superclass takes for the end. */
final class WholeZipStream extends ZipInputStream {
    /** Watches the bytes that pass for the signature of the record that ends a zip file. */
    private static final class EndWatcher extends FilterInputStream {
        private static final int END_SIGNATURE = 0x504B0506;

        private int lastFour;
        private boolean seen;

        EndWatcher(InputStream in) {
            super(in);
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
        }

        @Override
        public int read(byte[] buffer, int offset, int length) throws IOException {
            int count = in.read(buffer, offset, length);
            for (int i = offset; i < offset + count; i++) {
                lastFour = (lastFour << 8) | (buffer[i] & 0xFF);
                seen |= lastFour == END_SIGNATURE;
            }
            return count;
        }
    }

    private final EndWatcher watcher;

    WholeZipStream(InputStream in) {
        this(new EndWatcher(in));
    }

    private WholeZipStream(EndWatcher watcher) {
        super(watcher, ISO_8859_1);
        this.watcher = watcher;
    }

    @Override
    public @Nullable ZipEntry getNextEntry() throws IOException {
        ZipEntry member;
        try {
            member = super.getNextEntry();
        } catch (IllegalArgumentException badName) {
            throw new IOException("a member's header is malformed", badName);
        }
        if (member == null) {
            watcher.transferTo(OutputStream.nullOutputStream());
            if (!watcher.seen) {
                throw new EOFException();
            }
        }
        return member;
    }
}
