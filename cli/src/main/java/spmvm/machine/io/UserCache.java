package spmvm.machine.io;

import java.nio.file.Path;
import java.util.Optional;

/** Where downloads and machine measurements are kept. */
public final class UserCache {
    private UserCache() {}

    public static Path folder() {
        return variable("SPMVM_CACHE_DIR")
                .map(Path::of)
                .or(() -> variable("XDG_CACHE_HOME").map(home -> Path.of(home, "spmvm")))
                .orElseGet(() -> Path.of(variable("HOME").orElse(System.getProperty("user.home")), ".cache", "spmvm"));
    }

    /** An environment variable that is set and not empty. */
    public static Optional<String> variable(String name) {
        return Optional.ofNullable(System.getenv(name)).filter(value -> !value.isEmpty());
    }
}
