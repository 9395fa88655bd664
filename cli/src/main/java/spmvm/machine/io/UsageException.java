package spmvm.machine.io;

/** The command line asks for something that makes no sense. */
public final class UsageException extends RuntimeException {
    public UsageException(String message) {
        super(message);
    }
}
