package spmvm.input.collection;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import spmvm.io.InputException;
import spmvm.io.Terminal;
import spmvm.io.UsageException;
import spmvm.io.UserCache;
import spmvm.support.SystemFiles;

/** The collection, behind a cache that holds its archives as {@code GROUP/NAME.tar.gz} and its index. */
public final class SuiteSparse {
    public static final String PREFIX = "suitesparse:";
    static final String URL_VARIABLE = "SPMVM_SUITESPARSE_URL";

    private static final String WORD = "\\w[\\w.+-]*";
    private static final Pattern INDEX_LINE = Pattern.compile("(" + WORD + "),(" + WORD + "),\\d+,\\d+,.*");

    private record Entry(String group, String name) {
        @Override
        public String toString() {
            return group + "/" + name;
        }
    }

    private final String baseUrl;
    private final Path folder;
    private final Downloader downloader;

    SuiteSparse(String baseUrl, Path folder, Downloader downloader) {
        this.baseUrl = baseUrl.replaceFirst("/+$", "");
        this.folder = folder;
        this.downloader = downloader;
    }

    public static SuiteSparse fromEnvironment(Terminal terminal) {
        return new SuiteSparse(
                UserCache.variable(URL_VARIABLE).orElse("https://sparse.tamu.edu"),
                UserCache.folder().resolve("suitesparse"),
                new Downloader(
                        new Proxies(UserCache::variable), Duration.ofSeconds(30), Duration.ofSeconds(1), terminal));
    }

    /** Whether the text could be {@code NAME} or {@code GROUP/NAME}. No such text leaves the cache folder. */
    public static boolean isName(String text) {
        return text.matches("(" + WORD + "/)?" + WORD);
    }

    /** The archive of {@code NAME} or {@code GROUP/NAME}, downloaded unless the cache has it. */
    public Path fetch(String name) {
        if (!isName(name)) {
            throw new UsageException("'" + name + "' is not of the form NAME or GROUP/NAME");
        }
        String fullName = name.contains("/") ? name : lookUp(name).toString();
        Path archive = folder.resolve(fullName + ".tar.gz");
        if (!Files.isRegularFile(archive)) {
            downloader.download(address("/MM/" + fullName + ".tar.gz"), archive, SuiteSparse::requireWholeGzip);
        }
        return archive;
    }

    private URI address(String path) {
        if (!baseUrl.matches("https?://[\\w.:@\\[\\]/~+-]+")) {
            throw new UsageException(URL_VARIABLE + " is not an HTTP address: " + baseUrl);
        }
        return URI.create(baseUrl + path);
    }

    private Entry lookUp(String name) {
        Path index = folder.resolve("ssstats.csv");
        List<Entry> matches = matches(index, name);
        if (matches.isEmpty()) {
            downloader.download(address("/files/ssstats.csv"), index, file -> {
                if (entries(file).isEmpty()) {
                    throw new IOException("the answer is not the collection's index");
                }
            });
            matches = matches(index, name);
        }
        if (matches.size() != 1) {
            throw new InputException(PREFIX + name + ": "
                    + (matches.isEmpty()
                            ? "the collection has no matrix of this name"
                            : "the name is ambiguous; choose one of " + matches));
        }
        return matches.getFirst();
    }

    private static List<Entry> matches(Path index, String name) {
        List<Entry> similar = entries(index).stream()
                .filter(entry -> entry.name().equalsIgnoreCase(name))
                .toList();
        List<Entry> exact =
                similar.stream().filter(entry -> entry.name().equals(name)).toList();
        return exact.isEmpty() ? similar : exact;
    }

    private static List<Entry> entries(Path index) {
        return SystemFiles.read(index)
                .orElse("")
                .lines()
                .map(INDEX_LINE::matcher)
                .filter(Matcher::matches)
                .map(line -> new Entry(line.group(1), line.group(2)))
                .toList();
    }

    private static void requireWholeGzip(Path file) throws IOException {
        try (InputStream raw = Files.newInputStream(file);
                InputStream in = new GZIPInputStream(raw, 1 << 16)) {
            in.transferTo(OutputStream.nullOutputStream());
        } catch (ZipException | EOFException damage) {
            throw new IOException("the answer is not a whole gzip archive", damage);
        }
    }
}
