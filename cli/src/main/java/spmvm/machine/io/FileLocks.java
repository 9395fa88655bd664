package spmvm.machine.io;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Lets processes that write one file take turns. */
public final class FileLocks {
    private FileLocks() {}

    /**
     * Runs an action while holding a lock file beside a file. Where no lock is available, as on a full disk or on some
     * network file systems, it runs without.
     */
    public static synchronized void holding(Path file, Runnable action) {
        Path lockFile = file.toAbsolutePath()
                .resolveSibling(".spmvm-"
                        + Integer.toHexString(String.valueOf(file.getFileName()).hashCode()) + ".lock");
        boolean ran = false;
        try {
            while (!ran) {
                try (FileChannel channel =
                                FileChannel.open(lockFile, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                        FileLock _ = channel.lock()) {
                    // A holder deletes the lock file, and then marks it so that those who waited for it open the next.
                    if (channel.size() == 0) {
                        ran = true;
                        try {
                            action.run();
                        } finally {
                            Files.deleteIfExists(lockFile);
                            channel.write(ByteBuffer.allocate(1));
                        }
                    }
                }
            }
        } catch (IOException noLock) {
            if (!ran) {
                lockFile.toFile().delete();
                action.run();
            }
        }
    }
}
