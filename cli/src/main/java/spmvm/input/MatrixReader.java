package spmvm.input;

import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import spmvm.machine.io.InputException;

/** Reads one kind of file. */
public interface MatrixReader {
    /**
     * What help and folders know of a reader.
     *
     * @param name what {@code --read kind=} takes
     * @param suffixes a regular expression for the suffixes that only this kind has; empty if there are none
     */
    record Kind(String name, String help, String suffixes, boolean binary, List<ReadKey> keys) {}

    /** A file's first bytes as Latin-1 text, and its name. */
    record Head(String text, String fileName) {
        /** This many bytes are enough to tell a file's kind. */
        public static final int BYTES = 1 << 16;

        public static final String COMPRESSIONS = "gz|bz2|xz|zst|zip";

        public boolean isWholeFile() {
            return text.length() < BYTES;
        }

        /** Without the last if that may be cut short. */
        public Stream<String> lines() {
            return (isWholeFile() ? text : text.substring(0, text.lastIndexOf('\n') + 1))
                    .lines()
                    .map(String::strip);
        }

        /** The suffix may be followed by that of a compression. */
        public boolean hasSuffix(String suffixes) {
            return fileName.matches("(?is).*\\.(" + suffixes + ")(\\.(" + COMPRESSIONS + "))?");
        }
    }

    Kind kind();

    boolean recognises(Head head);

    /** Reads all rows. Throws {@link InputException} with the cause if the file is bad. */
    LoadedRows read(Reading file) throws IOException;
}
