package spmvm.machine.io;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import spmvm.support.SystemFiles;

/**
 * Lets processes that write one file take turns. The lock is a file that only one of them can create, which holds on NFS
 * too. The system's own locks may be local to each node there.
 */
public final class FileLocks {
    private static final Duration PAUSE = Duration.ofMillis(5);
    /** A holder that cannot be seen to have ended is taken for dead after this many pauses, which make a minute. */
    private static final int PAUSES_FOR_HOLDER = 12_000;
    /** A lock is without its holder's mark only for a moment, unless the holder was killed in that. */
    private static final int PAUSES_FOR_MARK = 600;

    private FileLocks() {}

    /** Runs an action, and tells it whether it has the lock. It has not if none can be made, as on a full disk. */
    public static synchronized void holding(Path file, Consumer<Boolean> action) {
        Path lock = file.toAbsolutePath()
                .resolveSibling(".spmvm-"
                        + Integer.toHexString(String.valueOf(file.getFileName()).hashCode()) + ".turn");
        boolean isHeld = acquire(lock);
        try {
            action.accept(isHeld);
        } finally {
            if (isHeld) {
                deleteIfHeldBy(ProcessMark.OWN, lock);
            }
        }
    }

    private static boolean acquire(Path lock) {
        String awaited = "";
        for (int pauses = 0; ; pauses++) {
            try {
                Files.createFile(lock);
                return mark(lock);
            } catch (FileAlreadyExistsException taken) {
                String holder = holderOf(lock);
                pauses = holder.equals(awaited) ? pauses : 0;
                awaited = holder;
                boolean isOverdue = pauses > (holder.isEmpty() ? PAUSES_FOR_MARK : PAUSES_FOR_HOLDER);
                boolean isBroken = (isOverdue || ProcessMark.hasEnded(holder)) && deleteIfHeldBy(holder, lock);
                if (isOverdue && !isBroken) {
                    return false;
                }
                LockSupport.parkNanos(PAUSE.toNanos());
            } catch (IOException impossible) {
                return false;
            }
        }
    }

    private static boolean mark(Path lock) {
        try {
            Files.writeString(lock, ProcessMark.OWN, StandardOpenOption.WRITE);
            return true;
        } catch (IOException full) {
            lock.toFile().delete();
            return false;
        }
    }

    /** Empty if the lock has gone meanwhile, which NFS reports as a stale handle. */
    private static String holderOf(Path lock) {
        return SystemFiles.read(lock).orElse("");
    }

    private static boolean deleteIfHeldBy(String holder, Path lock) {
        return holderOf(lock).equals(holder) && lock.toFile().delete();
    }
}
