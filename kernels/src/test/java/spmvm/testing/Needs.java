package spmvm.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Skips a test whose real component is missing, and says why. Under CI=true that is a failure. */
public final class Needs {
    private Needs() {}

    public static void that(boolean present, String component) {
        if (!present) {
            assertThat(System.getenv("CI"))
                    .as("under CI, %s must be there; scripts/test installs it", component)
                    .isNotEqualTo("true");
            System.out.println("SKIPPED: this test needs " + component);
            Assumptions.abort("needs " + component);
        }
    }

    public static String command(String name) {
        Optional<Path> found = Stream.of(System.getenv("PATH").split(":"))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable)
                .findFirst();
        that(found.isPresent(), "the command " + name);
        return found.orElseThrow().toString();
    }

    /** The public test files are not part of the project, so their absence is never a failure. */
    public static Path data(String folder) {
        String root = System.getenv("SPMVM_TEST_DATA");
        Assumptions.assumeTrue(root != null && !root.isEmpty(), "SPMVM_TEST_DATA is not set");
        return Path.of(root, folder);
    }
}
