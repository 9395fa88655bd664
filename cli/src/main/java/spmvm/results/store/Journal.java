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
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;
import spmvm.machine.io.AtomicFile;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Json;
import spmvm.machine.io.ProcessMark;
import spmvm.results.records.Document;
import spmvm.results.records.Origin;
import spmvm.results.records.Result;
import spmvm.support.SystemFiles;
import spmvm.support.UnavailableException;

/** The records of one run, appended to a file beside its output. The output is rewritten ever more rarely, and a journal holds what a kill would otherwise lose. Each line is a document of its own, and the name tells which process writes it. */
public final class Journal implements AutoCloseable {
    static final String SUFFIX = ".journal";

    /** Version 0.4.0 left out the mark of the process. */
    private static final Pattern OWNER =
            Pattern.compile("(?:(" + ProcessMark.PATTERN + ")-)?\\p{XDigit}{8}" + Pattern.quote(SUFFIX) + "$");

    private Path file;
    private @Nullable FileChannel channel;
    private long wholeBytes;

    /** Nothing is made until the first record is appended. */
    public Journal(Path output) {
        file = newNameBeside(output);
    }

    private static Path newNameBeside(Path link) {
        Path output = homeOf(link);
        String chance = HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextInt());
        return output.resolveSibling(output.getFileName() + "." + ProcessMark.OWN + "-" + chance + SUFFIX);
    }

    /** For a run that goes on with another output. A journal that cannot be moved stays where it is. */
    void moveBeside(Path output) {
        Path moved = newNameBeside(output);
        if (channel == null || file.toFile().renameTo(moved.toFile())) {
            file = moved;
        }
    }

    /** Where an output's journals and lock lie, whichever link leads to it. */
    static Path homeOf(Path output) {
        try {
            return Files.isSymbolicLink(output) && (Files.isRegularFile(output) || Files.notExists(output))
                    ? AtomicFile.targetOf(output)
                    : output;
        } catch (IOException brokenLink) {
            return output;
        }
    }

    /** The journals that runs have beside an output. Those of 0.4.0 may lie beside a link to it. */
    public static List<Path> beside(Path output) {
        return Stream.of(homeOf(output), output)
                .map(Path::toAbsolutePath)
                .distinct()
                .flatMap(named ->
                        SystemFiles.list(
                                requireNonNull(named.getParent()), Pattern.quote(named.getFileName() + ".") + OWNER)
                                .stream())
                .toList();
    }

    /** Whether its run has ended. Where that cannot be told, it has not. */
    public static boolean isAbandoned(Path journal) {
        Matcher owner = OWNER.matcher(journal.toString());
        if (owner.find() && owner.group(1) != null) {
            return ProcessMark.hasEnded(owner.group(1));
        }
        try (FileChannel other = FileChannel.open(journal, StandardOpenOption.WRITE);
                FileLock lock = other.tryLock()) {
            return lock != null;
        } catch (IOException | OverlappingFileLockException unknown) {
            return false;
        }
    }

    /**
     * What a journal holds.
     *
     * @param isDamaged whether a whole line could not be read
     */
    public record Content(Path file, List<Document> parts, boolean isDamaged) {
        List<Result> results() {
            return parts.stream().flatMap(part -> part.results().stream()).toList();
        }

        /** A run writes its first record to the result file itself, so a journal belongs to the file that has one from its run. */
        boolean belongsTo(Collection<Result> ofFile) {
            Set<Origin> runs =
                    results().stream().map(result -> result.origin().run()).collect(Collectors.toSet());
            return ofFile.stream()
                    .anyMatch(result -> runs.contains(result.origin().run()));
        }

        String describe() {
            int count = results().size();
            return "the " + (count == 1 ? "record" : count + " records") + " of the journal " + file;
        }

        String describeAsStray(Path resultFile) {
            return "leaving " + describe() + " alone, since " + resultFile
                    + " is not from the same run; spmvm report reads a journal by itself too";
        }
    }

    /** Each line that cannot be read is left out with a warning. */
    public static Content read(Path journal, Consumer<String> warn) {
        byte[] bytes;
        try {
            bytes = Files.readAllBytes(journal);
        } catch (NoSuchFileException itsRunHasFinished) {
            bytes = new byte[0];
        } catch (IOException failure) {
            throw InputException.unreadable(journal.toString(), failure);
        }
        List<Document> parts = new ArrayList<>();
        int lines = 0;
        int start = 0;
        for (int end = 0; end < bytes.length; end++) {
            if (bytes[end] == '\n') {
                lines++;
                try {
                    parts.add(DocumentReader.parse(Arrays.copyOfRange(bytes, start, end), journal));
                } catch (InputException damaged) {
                    warn.accept(journal + ": line " + lines + " is damaged or from a later version, and is left out");
                }
                start = end + 1;
            }
        }
        if (start < bytes.length) {
            warn.accept(journal + ": line " + (lines + 1) + " is cut off, and is left out");
        }
        return new Content(journal, parts, parts.size() < lines);
    }

    public boolean isAt(Path path) {
        return file.toAbsolutePath().equals(path.toAbsolutePath());
    }

    /** Throws {@link UnavailableException} with the path if it cannot. The next line then takes the place of what was begun. */
    public void append(Document part) {
        try {
            if (channel == null) {
                channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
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
