package spmvm.bench.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** The first lines that a host prints. The rest is read too, so that the host never blocks on a full pipe. */
final class Printed {
    private static final int MOST_BYTES = 1 << 13;
    private static final int MOST_LINES = 20;

    private final ByteArrayOutputStream kept = new ByteArrayOutputStream();
    private final Thread reader;

    Printed(InputStream output) {
        reader = Thread.ofPlatform().daemon().name("spmvm-printed").start(() -> {
            try (output) {
                byte[] buffer = new byte[MOST_BYTES];
                for (int count; (count = output.read(buffer)) >= 0; ) {
                    kept.write(buffer, 0, kept.size() < MOST_BYTES ? count : 0);
                }
            } catch (IOException closedWithItsProcess) {
                kept.write('\n');
            }
        });
    }

    /** Once the host has ended. The JVM's own words on a crash are left out. */
    Optional<String> text() {
        try {
            reader.join(Duration.ofSeconds(1));
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
        List<String> lines = kept.toString(UTF_8)
                .replaceFirst("(?s)#\n# A fatal error has been detected.*", "")
                .strip()
                .lines()
                .toList();
        return lines.isEmpty()
                ? Optional.empty()
                : Optional.of(lines.stream()
                                .limit(MOST_LINES)
                                .map(line -> "\n  " + line)
                                .collect(Collectors.joining())
                        + (lines.size() > MOST_LINES ? "\n  ..." : ""));
    }
}
