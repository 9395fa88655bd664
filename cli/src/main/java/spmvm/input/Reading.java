package spmvm.input;

import java.io.BufferedInputStream;
import spmvm.machine.io.InputException;

/**
 * A file that is being read: unpacked, and normalised if it is text.
 *
 * @param imaginary whether a complex matrix keeps its imaginary parts
 */
public record Reading(BufferedInputStream in, String name, boolean imaginary, ReadOptions options) {
    public InputException error(String cause) {
        return new InputException(name + ": " + cause);
    }
}
