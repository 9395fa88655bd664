package spmvm.machine.io;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import spmvm.support.SystemFiles;
import spmvm.support.UnavailableException;

/** A private folder that goes with its files when it is closed, or when the process ends. */
public final class TempFolder implements AutoCloseable {
    private static final Set<TempFolder> OPEN = ConcurrentHashMap.newKeySet();

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> OPEN.forEach(TempFolder::close)));
    }

    private final Path path;

    /** Throws {@link UnavailableException} with the parent's path and the remedy. */
    public TempFolder(Path parent, String remedy) {
        try {
            path = Files.createTempDirectory(parent, ".spmvm").toAbsolutePath();
        } catch (IOException failure) {
            String cause = InputException.describe(failure) + "; " + remedy;
            throw new UnavailableException("cannot make a temporary folder in " + parent + ": " + cause, failure);
        }
        OPEN.add(this);
    }

    public static TempFolder ofSystem() {
        return new TempFolder(
                Path.of(System.getProperty("java.io.tmpdir")), "name another with SPMVM_OPTS=-Djava.io.tmpdir=FOLDER");
    }

    public Path resolve(String name) {
        return path.resolve(name);
    }

    @Override
    public void close() {
        SystemFiles.list(path, "(?s).*").forEach(file -> file.toFile().delete());
        path.toFile().delete();
        OPEN.remove(this);
    }
}
