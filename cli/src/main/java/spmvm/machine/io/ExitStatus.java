package spmvm.machine.io;

import java.nio.file.InvalidPathException;
import spmvm.support.Heap;
import spmvm.support.Sizes;
import spmvm.support.UnavailableException;

/** The exit statuses, which are a contract. */
public final class ExitStatus {
    public static final int DONE = 0;
    /** A wrong result, a plug-in that broke, a regression or an internal fault. */
    public static final int FAULT = 1;

    public static final int USAGE = 2;
    public static final int BAD_INPUT = 3;
    public static final int UNAVAILABLE = 4;

    private ExitStatus() {}

    public static int of(Throwable failure) {
        return switch (failure) {
            case UsageException _, InvalidPathException _ -> USAGE;
            case InputException _ -> BAD_INPUT;
            case UnavailableException _, OutOfMemoryError _ -> UNAVAILABLE;
            default -> FAULT;
        };
    }

    /** What to tell the user. */
    public static String message(Throwable failure) {
        if (failure instanceof OutOfMemoryError) {
            return "the " + Sizes.format(Runtime.getRuntime().maxMemory()) + " heap is too small ("
                    + failure.getMessage() + "); "
                    + Heap.advice(Runtime.getRuntime().maxMemory() / 4 * 5);
        }
        return of(failure) == FAULT
                ? "internal fault: " + failure + "; --debug shows where"
                : String.valueOf(failure.getMessage());
    }
}
