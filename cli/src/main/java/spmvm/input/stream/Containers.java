package spmvm.input.stream;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.apache.commons.io.input.ProxyInputStream;
import org.tukaani.xz.XZInputStream;
import spmvm.machine.io.InputException;
import spmvm.support.UnavailableException;

/** Finds the matrix file inside compressed files and archives, by their content and in one pass. */
public final class Containers {
    private static final int BUFFER_BYTES = 1 << 16;
    private static final int MAX_DEPTH = 5;
    /** A frame of data, or a skippable one, with which pzstd begins. */
    private static final Pattern ZSTD_FRAME = Pattern.compile("\\x28\\xB5\\x2F\\xFD|[\\x50-\\x5F]\\x2A\\x4D\\x18");
    /** The longest window that the zstd program writes, as a power of two. */
    private static final int ZSTD_WINDOW_LOG = 31;

    private static final int TAR_MAGIC_OFFSET = 257;
    private static final long MOST_SKIPPED_BYTES = 256L << 20;
    private static final int MOST_EXPANSION = 50;
    /** After a parse error, this many more bytes are decompressed to learn whether the archive is damaged. */
    private static final long BYTES_TO_FIND_DAMAGE = 16 << 20;

    /** Reads a plain file to its end. */
    public interface ContentReader<T> {
        T read(BufferedInputStream content, String name) throws IOException;
    }

    /** How surely an archive's member is its matrix, by its path and first bytes; 0 if it is none. */
    public interface Ranking {
        int rank(String path, String head);
    }

    private interface Opener {
        InputStream open() throws IOException;
    }

    private interface Body<T> {
        T read(InputStream content) throws IOException;
    }

    private final CountingStream file;
    private final Ranking ranking;
    private boolean readingContent;

    private Containers(InputStream in, Ranking ranking) {
        this.ranking = ranking;
        file = new CountingStream(in);
    }

    public static <T> T read(InputStream in, String name, Ranking ranking, ContentReader<T> reader) throws IOException {
        Containers containers = new Containers(in, ranking);
        return containers.read(containers.file, name, reader, 0);
    }

    private static class CountingStream extends ProxyInputStream {
        long bytes;

        CountingStream(InputStream in) {
            super(in);
        }

        @Override
        protected void afterRead(int count) {
            bytes += Math.max(0, count);
        }
    }

    /** Readers set limits to what they take. This sets one to what is merely passed over, such as other members. */
    private InputStream guarded(InputStream unpacked, String name) {
        return new CountingStream(unpacked) {
            @Override
            protected void afterRead(int count) {
                super.afterRead(readingContent ? 0 : count);
                if (bytes > MOST_SKIPPED_BYTES + MOST_EXPANSION * file.bytes) {
                    throw new InputException(name + ": beside any matrix, the archive unpacks to more than "
                            + MOST_EXPANSION + " times its size");
                }
            }

            @Override
            public long skip(long count) throws IOException {
                return IOUtils.skip(this, count);
            }
        };
    }

    private <T> T read(InputStream raw, String name, ContentReader<T> reader, int depth) throws IOException {
        if (depth > MAX_DEPTH) {
            throw new InputException(name + ": archives are nested more than " + MAX_DEPTH + " deep");
        }
        BufferedInputStream in = new BufferedInputStream(CloseShieldInputStream.wrap(raw), BUFFER_BYTES);
        byte[] head = Streams.peek(in, 512);
        Body<T> inner = content -> read(content, name, reader, depth + 1);
        if (Streams.startsWith(head, 0x1F, 0x8B)) {
            return unpack("gzip", name, () -> guarded(new GZIPInputStream(in, BUFFER_BYTES), name), inner);
        }
        if (Streams.startsWith(head, 'B', 'Z', 'h')) {
            return unpack("bzip2", name, () -> guarded(new BZip2CompressorInputStream(in, true), name), inner);
        }
        if (Streams.startsWith(head, 0xFD, '7', 'z', 'X', 'Z')) {
            return unpack("xz", name, () -> guarded(Xz.open(in), name), inner);
        }
        if (ZSTD_FRAME.matcher(new String(head, ISO_8859_1)).lookingAt()) {
            return unpack("zstd", name, () -> guarded(openZstd(in), name), inner);
        }
        MemberChoice<T> choice =
                new MemberChoice<>(name, ranking, (member, path) -> read(member, path, reader, depth + 1));
        if (Streams.startsWith(head, 'P', 'K', 3, 4) && !Streams.isNumpyArchive(new String(head, ISO_8859_1))) {
            return unpack(
                    "zip",
                    name,
                    () -> new ZipStream(in, name),
                    zip -> readZip((ZipStream) zip, choice, guarded(zip, name)));
        }
        if (new String(head, ISO_8859_1).startsWith("ustar", TAR_MAGIC_OFFSET)) {
            return unpack(
                    "tar",
                    name,
                    () -> new TarArchiveInputStream(in, UTF_8.name()),
                    tar -> readTar((TarArchiveInputStream) tar, choice));
        }
        readingContent = true;
        try {
            return reader.read(in, name);
        } finally {
            readingContent = false;
        }
    }

    /** Keeps the library's sealed package out of the class archive, where it would fail once the package is moved. */
    private static final class Xz {
        static InputStream open(InputStream in) throws IOException {
            return new XZInputStream(in);
        }
    }

    private static InputStream openZstd(InputStream in) throws IOException {
        try {
            return new ZstdInputStreamNoFinalizer(in).setLongMax(ZSTD_WINDOW_LOG);
        } catch (LinkageError noLibrary) {
            throw new UnavailableException(
                    "zstd's native library cannot be loaded from the temp folder; pipe the file in with 'zstd -dc FILE | spmvm ... --matrix -'",
                    noLibrary);
        }
    }

    private static <T> T unpack(String kind, String name, Opener opener, Body<T> body) {
        try (InputStream content = opener.open()) {
            try {
                T result = body.read(content);
                content.transferTo(OutputStream.nullOutputStream()); // The checksum comes last.
                return result;
            } catch (InputException refusal) {
                if (!(refusal.getCause() instanceof IOException)) {
                    IOUtils.skip(content, BYTES_TO_FIND_DAMAGE);
                }
                throw refusal;
            }
        } catch (IOException damage) {
            String detail = damage instanceof EOFException ? "it ends too early" : InputException.describe(damage);
            if (detail.contains("Frame requires too much memory")) {
                throw new InputException(name + ": the zstd archive has a window beyond the limit of 2 GiB", damage);
            }
            throw new InputException(
                    name + ": the " + kind + " archive is cut off or corrupt (" + detail
                            + "); download or pack it again",
                    damage);
        }
    }

    private static <T> T readZip(ZipStream zip, MemberChoice<T> choice, InputStream content) throws IOException {
        for (Optional<String> member = zip.nextMember(); member.isPresent(); member = zip.nextMember()) {
            if (!member.get().endsWith("/")) {
                choice.offer(member.get(), content);
            }
            content.transferTo(OutputStream.nullOutputStream());
        }
        return choice.chosen();
    }

    private static <T> T readTar(TarArchiveInputStream tar, MemberChoice<T> choice) throws IOException {
        for (TarArchiveEntry member = tar.getNextEntry(); member != null; member = tar.getNextEntry()) {
            if (member.isFile() && !member.isSymbolicLink() && !member.isLink()) {
                choice.offer(member.getName(), tar);
            }
        }
        return choice.chosen();
    }
}
