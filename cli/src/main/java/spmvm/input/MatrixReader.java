package spmvm.input;

import java.io.BufferedInputStream;
import java.io.IOException;
import spmvm.io.InputException;

/** Reads one kind of file. */
public interface MatrixReader {
    /** So many bytes of a file are enough to tell its kind. */
    int HEAD_BYTES = 1 << 16;

    /** By the file's first bytes, as Latin-1 text. */
    boolean recognises(String head);

    /**
     * Reads all rows. Throws {@link InputException} with the cause if the file is bad.
     *
     * @param imaginary whether a complex matrix keeps its imaginary parts
     */
    LoadedRows read(BufferedInputStream in, String name, boolean imaginary) throws IOException;
}
