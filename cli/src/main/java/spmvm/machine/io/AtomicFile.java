package spmvm.machine.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.commons.io.output.CloseShieldOutputStream;
import spmvm.support.UnavailableException;

/** Writes a file so that readers, and a kill at any moment, find either the old content or the new. */
public final class AtomicFile {
    private static final int MOST_LINKS = 40;
    private static final Set<Path> UNFINISHED = ConcurrentHashMap.newKeySet();

    static {
        Runtime.getRuntime()
                .addShutdownHook(new Thread(
                        () -> UNFINISHED.forEach(path -> path.toFile().delete())));
    }

    private AtomicFile() {}

    /** Fills the file at the given path. */
    @FunctionalInterface
    public interface Content {
        void writeTo(Path file) throws IOException;
    }

    /** Writes to a stream that it need not close. */
    @FunctionalInterface
    public interface Streamed {
        void writeTo(OutputStream out) throws IOException;
    }

    /** A file that is mounted by itself, or lies in a folder that cannot be written, is overwritten in place. */
    public static void write(Path file, Content content) throws IOException {
        Path target = isDevice(file) ? file : targetOf(file);
        if (isDevice(file) || isInReadOnlyFolder(target)) {
            content.writeTo(target);
            return;
        }
        Path partial = partialBeside(target);
        UNFINISHED.add(partial);
        try {
            content.writeTo(partial);
            if (Files.exists(target) && Files.getFileAttributeView(target, PosixFileAttributeView.class) != null) {
                Files.setPosixFilePermissions(partial, Files.getPosixFilePermissions(target));
            }
            replace(target, partial);
        } finally {
            Files.deleteIfExists(partial);
            UNFINISHED.remove(partial);
        }
    }

    private static void replace(Path target, Path partial) throws IOException {
        try {
            Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
        } catch (FileSystemException mountPoint) {
            if (!Files.isRegularFile(target)) {
                throw mountPoint;
            }
            try (OutputStream out = Files.newOutputStream(target)) {
                Files.copy(partial, out);
            }
        }
    }

    private static boolean isInReadOnlyFolder(Path target) {
        return Files.exists(target) && !Files.isWritable(requireNonNull(target.getParent()));
    }

    /** Like {@link #write}, for a file that the user named: a failure becomes an error that names it. */
    public static void writeOutput(Path file, Content content) {
        try {
            write(file, content);
        } catch (IOException failure) {
            throw new UnavailableException("cannot write " + file + ": " + InputException.describe(failure), failure);
        }
    }

    /** The same for content that may go to standard output. That is not opened again, which would empty a file that it appends to. */
    public static void streamOutput(Path file, Streamed content) {
        if (!isStandardOutput(file)) {
            writeOutput(file, target -> {
                try (OutputStream out = Files.newOutputStream(target)) {
                    content.writeTo(out);
                }
            });
            return;
        }
        try {
            content.writeTo(CloseShieldOutputStream.wrap(new FileOutputStream(FileDescriptor.out)));
        } catch (IOException failure) {
            throw new UnavailableException(
                    "cannot write to standard output: " + InputException.describe(failure), failure);
        }
    }

    public static void writeText(Path file, String text) {
        streamOutput(file, out -> out.write(text.getBytes(UTF_8)));
    }

    public static boolean isStandardOutput(Path file) {
        return Set.of("-", "/dev/stdout", "/dev/fd/1").contains(file.toString());
    }

    /** Adds text to the end of a file that the user named, in one write. A failure takes back what was written of it. */
    public static void append(Path file, String text) {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.APPEND)) {
            long before = channel.size();
            ByteBuffer bytes = ByteBuffer.wrap(text.getBytes(UTF_8));
            try {
                while (bytes.hasRemaining()) {
                    channel.write(bytes);
                }
            } finally {
                if (bytes.hasRemaining()) {
                    channel.truncate(before);
                }
            }
        } catch (IOException failure) {
            throw new UnavailableException("cannot write " + file + ": " + InputException.describe(failure), failure);
        }
    }

    /** Throws {@link UsageException} if the file could not be written, and leaves it untouched either way. */
    public static void requireWritable(Path file) {
        if (isStandardOutput(file)) {
            return;
        }
        if (InputException.hasLostCharacters(file.toString())) {
            throw new UsageException("cannot write " + file + ": its name is not in UTF-8");
        }
        if (Files.isDirectory(file)) {
            throw new UsageException("cannot write " + file + ": it is a folder");
        }
        if (Files.exists(file) && !Files.isWritable(file)) {
            throw new UsageException("cannot write " + file + ": permission denied");
        }
        try {
            if (!isDevice(file) && !isInReadOnlyFolder(targetOf(file))) {
                Files.delete(Files.createFile(partialBeside(targetOf(file))));
            }
        } catch (IOException failure) {
            throw new UsageException("cannot write " + file + ": " + InputException.describe(failure));
        }
    }

    /** The same for an option's file, which must not replace any of the command's {@code others} either. */
    public static void requireWritable(String option, Path file, List<String> others) {
        requireDistinct(option, file, others);
        requireWritable(file);
    }

    /** Throws {@link UsageException} if an option's file is one of the others, under any spelling or link. */
    public static void requireDistinct(String option, Path file, List<String> others) {
        for (String other : isDevice(file) ? List.<String>of() : others) {
            if (isSameFile(file, Path.of(other.equals("-") ? "/dev/stdin" : other))) {
                throw new UsageException(option + " " + file + " would overwrite " + other);
            }
        }
    }

    /** Throws {@link UsageException} unless an option's folder is there or can be made, and can be written. */
    public static void requireFolder(String option, Path folder) {
        if (isStandardOutput(folder)) {
            throw new UsageException(option + " writes several files, so it takes a folder and not standard output");
        }
        try {
            Files.delete(Files.createFile(
                    partialBeside(Files.createDirectories(folder).resolve("file"))));
        } catch (IOException failure) {
            throw new UsageException(option + ": cannot make the folder " + folder + ", or write to it: "
                    + InputException.describe(failure));
        }
    }

    private static boolean isSameFile(Path one, Path other) {
        try {
            return Files.exists(one)
                    ? Files.isSameFile(one, other)
                    : targetOf(one).equals(targetOf(other));
        } catch (IOException otherIsNotThere) {
            return false;
        }
    }

    /** Where writing to a path ends up, also through links to a file that is not there yet. */
    public static Path targetOf(Path file) throws IOException {
        Path target = file.toAbsolutePath();
        for (int links = 0; Files.isSymbolicLink(target); links++) {
            if (links == MOST_LINKS) {
                throw new FileSystemException(file.toString(), null, "too many levels of symbolic links");
            }
            target = target.resolveSibling(Files.readSymbolicLink(target));
        }
        Path folder = target.getParent();
        return folder == null ? target : folder.toRealPath().resolve(requireNonNull(target.getFileName()));
    }

    /** Pipes, devices and the names of open descriptors must not be replaced. */
    private static boolean isDevice(Path file) {
        return isStandardOutput(file)
                || (Files.exists(file) && (!Files.isRegularFile(file) || file.startsWith("/dev/fd")));
    }

    private static Path partialBeside(Path target) {
        return target.resolveSibling(
                ".spmvm-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".part");
    }
}
