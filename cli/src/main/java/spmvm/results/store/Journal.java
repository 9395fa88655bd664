package spmvm.results.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Json;
import spmvm.results.records.Document;
import spmvm.support.SystemFiles;
import spmvm.support.UnavailableException;

/** The records of one run, appended to a file beside its output. The output is rewritten ever more rarely, and a journal holds what a kill would otherwise lose. Each line is a document of its own, and the run holds a lock on the file for as long as it lives. */
public final class Journal implements AutoCloseable {
    static final String SUFFIX = ".journal";

    private final Path file;
    private @Nullable FileChannel channel;
    private long wholeBytes;

    /** Nothing is made until the first record is appended. */
    public Journal(Path output) {
        file = output.resolveSibling(output.getFileName() + "."
                + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextInt()) + SUFFIX);
    }

    /** The journals that runs have beside an output. */
    public static List<Path> beside(Path output) {
        String name = Pattern.quote(String.valueOf(output.getFileName())) + "\\.\\p{XDigit}{8}" + Pattern.quote(SUFFIX);
        return SystemFiles.list(requireNonNull(output.toAbsolutePath().getParent()), name);
    }

    /** Whether its run has ended. Where that cannot be told, it has not. */
    public static boolean isAbandoned(Path journal) {
        try (FileChannel other = FileChannel.open(journal, StandardOpenOption.WRITE);
                FileLock lock = other.tryLock()) {
            return lock != null;
        } catch (IOException | OverlappingFileLockException unknown) {
            return false;
        }
    }

    /** Its documents. The last line may have been cut short by a kill, and is then left out. */
    public static List<Document> read(Path journal) {
        byte[] bytes;
        try {
            bytes = Files.readAllBytes(journal);
        } catch (NoSuchFileException itsRunHasFinished) {
            return List.of();
        } catch (IOException failure) {
            throw InputException.unreadable(journal.toString(), failure);
        }
        List<Document> documents = new ArrayList<>();
        for (int start = 0, end = 0; end < bytes.length; end++) {
            if (bytes[end] == '\n') {
                documents.add(DocumentReader.parse(Arrays.copyOfRange(bytes, start, end), journal));
                start = end + 1;
            }
        }
        return documents;
    }

    public boolean isAt(Path path) {
        return file.toAbsolutePath().equals(path.toAbsolutePath());
    }

    /** Throws {@link UnavailableException} with the path if it cannot. The next line then takes the place of what was begun. */
    public void append(Document part) {
        try {
            if (channel == null) {
                channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                lock(channel);
            }
            channel.truncate(wholeBytes).position(wholeBytes);
            ByteBuffer line = ByteBuffer.wrap((Json.compact(part) + "\n").getBytes(UTF_8));
            while (line.hasRemaining()) {
                channel.write(line);
            }
            wholeBytes = channel.position();
        } catch (IOException failure) {
            throw new UnavailableException("cannot write " + file + ": " + InputException.describe(failure), failure);
        }
    }

    /** Returns false on a file system without locks, where the journal then stays until its own run deletes it. */
    private static boolean lock(FileChannel channel) {
        try {
            return channel.tryLock() != null;
        } catch (IOException unsupported) {
            return false;
        }
    }

    /** Deletes it. Call this only once the output has all its records. */
    @Override
    public void close() {
        if (channel != null) {
            file.toFile().delete();
            IOUtils.closeQuietly(channel);
            channel = null;
            wholeBytes = 0;
        }
    }
}
