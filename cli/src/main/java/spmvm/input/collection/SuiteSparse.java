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
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.Text;
import spmvm.machine.io.UsageException;
import spmvm.machine.io.UserCache;
import spmvm.support.Sizes;

/** The collection, behind a cache that holds its archives as {@code GROUP/NAME.tar.gz} and its index. */
public final class SuiteSparse {
    public static final String PREFIX = "suitesparse:";
    static final String URL_VARIABLE = "SPMVM_SUITESPARSE_URL";

    private static final String WORD = IndexEntry.WORD;

    /** A download of this size is announced even under {@code --quiet}. */
    private static final long LARGE_BYTES = 1L << 30;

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

    /** The matrices that a text picks, and says what they would cost to download. A matrix's name goes before a group's. */
    public List<String> select(String text, Predicate<String> excluded, Terminal terminal) {
        if (isName(text) && text.contains("/")) {
            return excluded.test(text) ? List.of() : List.of(text);
        }
        Predicate<IndexEntry> selection = Selection.parse(text);
        List<IndexEntry> chosen = inIndex(selection.or(entry -> entry.name().equalsIgnoreCase(text)));
        if (isName(text)
                && (chosen.isEmpty()
                        || chosen.stream().anyMatch(entry -> entry.name().equalsIgnoreCase(text)))) {
            return excluded.test(text)
                    ? List.of()
                    : List.of(chosen.isEmpty() ? lookUp(text, chosen).toString() : text);
        }
        if (chosen.isEmpty()) {
            throw new InputException(PREFIX + text + ": no matrix of the collection matches");
        }
        chosen = chosen.stream()
                .filter(entry -> !excluded.test(entry.toString()))
                .toList();
        List<IndexEntry> absent = chosen.stream()
                .filter(entry -> !Files.isRegularFile(archive(entry.toString())))
                .toList();
        long bytes = absent.stream().mapToLong(IndexEntry::roughArchiveBytes).sum();
        Consumer<String> tell = bytes < LARGE_BYTES ? terminal::say : terminal::warn;
        String count = Text.format("%,d %s", chosen.size(), chosen.size() == 1 ? "matrix" : "matrices");
        long entries = chosen.stream().mapToLong(IndexEntry::nnz).sum();
        String toDo = absent.isEmpty()
                ? "all are in the cache"
                : Text.format("%,d to download, of roughly %s by their entries", absent.size(), Sizes.format(bytes));
        tell.accept(Text.format("%s%s has %s with %,d entries; %s", PREFIX, text, count, entries, toDo));
        return chosen.stream().map(IndexEntry::toString).toList();
    }

    private Path archive(String fullName) {
        return folder.resolve(fullName + ".tar.gz");
    }

    /** The archive of {@code NAME} or {@code GROUP/NAME}, downloaded unless the cache has it. */
    public Path fetch(String name) {
        if (!isName(name)) {
            throw new UsageException("'" + name + "' is not of the form NAME or GROUP/NAME");
        }
        String fullName = name.contains("/")
                ? name
                : lookUp(name, inIndex(entry -> entry.name().equalsIgnoreCase(name)))
                        .toString();
        Path archive = archive(fullName);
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

    /** The index is fetched again if the one in the cache has no match. */
    private List<IndexEntry> inIndex(Predicate<IndexEntry> wanted) {
        Path index = folder.resolve("ssstats.csv");
        if (IndexEntry.in(index).stream().noneMatch(wanted)) {
            downloader.download(address("/files/ssstats.csv"), index, file -> {
                if (IndexEntry.in(file).isEmpty()) {
                    throw new IOException("the answer is not the collection's index");
                }
            });
        }
        return IndexEntry.in(index).stream().filter(wanted).toList();
    }

    private static IndexEntry lookUp(String name, List<IndexEntry> similar) {
        List<IndexEntry> exact =
                similar.stream().filter(entry -> entry.name().equals(name)).toList();
        List<IndexEntry> matches = exact.isEmpty() ? similar : exact;
        if (matches.size() != 1) {
            throw new InputException(PREFIX + name + ": "
                    + (matches.isEmpty()
                            ? "the collection has no matrix of this name"
                            : "the name is ambiguous; choose one of " + matches));
        }
        return matches.getFirst();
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
