package spmvm.machine.io;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.UnknownHostException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;

/** A file or matrix source cannot be used. The message names it and the cause. */
public final class InputException extends RuntimeException {
    public InputException(String message) {
        super(message);
    }

    public InputException(String message, Throwable cause) {
        super(message, cause);
    }

    public static InputException at(String file, long line, String cause) {
        return new InputException(file + ": line " + line + ": " + cause);
    }

    public static InputException unreadable(String file, IOException cause) {
        return new InputException(file + ": " + describe(cause), cause);
    }

    /** Java replaces each byte of a name that is not UTF-8, and then cannot find the file. */
    static boolean hasLostCharacters(String name) {
        return name.contains("\uFFFD");
    }

    /** Why a file of this name is not there. */
    public static String describeMissing(String name, String usualCause) {
        return hasLostCharacters(name)
                ? "its name is not in UTF-8, but perhaps in Latin-1; rename it, as convmv -f latin1 -t utf8 does"
                : usualCause;
    }

    /** The cause of a failed file operation, without the path that Java's own messages repeat. */
    public static String describe(IOException failure) {
        return switch (failure) {
            case NoSuchFileException missing ->
                describeMissing(String.valueOf(missing.getFile()), "no such file or folder");
            case AccessDeniedException _ -> "permission denied";
            case FileSystemException system when system.getReason() != null -> requireNonNull(system.getReason());
            case UnknownHostException host -> "unknown host " + host.getMessage();
            default ->
                Objects.requireNonNullElse(
                        failure.getMessage(), failure.getClass().getSimpleName());
        };
    }
}
