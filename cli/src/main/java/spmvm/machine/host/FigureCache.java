package spmvm.machine.host;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Optional;
import java.util.zip.CRC32;
import spmvm.machine.io.AtomicFile;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Json;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.UserCache;

/** A subfolder of the user's cache, with one file of measured figures for each key. */
final class FigureCache {
    /** A file. The checksum, over the figures' JSON, catches damage that still parses. */
    private record Stored(int version, String key, String checksum, JsonNode profile) {}

    /** Figures, and the version of the method that measured them. */
    record Cached<T>(int version, T figures) {}

    private final Path folder;
    private final Terminal terminal;

    FigureCache(String name, Terminal terminal) {
        folder = UserCache.folder().resolve(name);
        this.terminal = terminal;
    }

    /** Empty if there is no such file, or it is damaged. */
    <T> Optional<Cached<T>> load(String key, Class<T> type) {
        try {
            Stored stored = Json.read(Files.readAllBytes(fileOf(key)), Stored.class);
            String figures = Json.compact(stored.profile());
            return key.equals(stored.key()) && checksum(figures).equals(stored.checksum())
                    ? Optional.of(new Cached<>(stored.version(), Json.read(figures.getBytes(UTF_8), type)))
                    : Optional.empty();
        } catch (IOException absentOrDamaged) {
            return Optional.empty();
        }
    }

    void save(String key, int version, Object figures) {
        try {
            Files.createDirectories(folder);
            AtomicFile.write(
                    fileOf(key),
                    target -> Files.writeString(
                            target,
                            Json.pretty(
                                    new Stored(version, key, checksum(Json.compact(figures)), Json.tree(figures)))));
        } catch (IOException failure) {
            terminal.warn("cannot keep a measurement in " + folder + ": " + InputException.describe(failure)
                    + "; set SPMVM_CACHE_DIR");
        }
    }

    private Path fileOf(String key) {
        return folder.resolve(checksum(key) + ".json");
    }

    private static String checksum(String text) {
        CRC32 crc = new CRC32();
        crc.update(text.getBytes(UTF_8));
        return HexFormat.of().toHexDigits((int) crc.getValue());
    }
}
