package spmvm.machine.io;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import spmvm.support.SystemFiles;

/** Names a process in a file that it owns, so that others can tell whether it has ended, even where locks do not work. */
public final class ProcessMark {
    public static final String PATTERN = "\\p{XDigit}{8}-\\d{1,10}";

    private static final String NODE = HexFormat.of().toHexDigits(node().hashCode());
    public static final String OWN = NODE + "-" + ProcessHandle.current().pid();

    private ProcessMark() {}

    /** Process numbers mean the same only on one host, and within one container. */
    private static String node() {
        String host = SystemFiles.read(Path.of("/proc/sys/kernel/hostname"))
                .orElseGet(() -> System.getenv().getOrDefault("HOSTNAME", ""));
        try {
            return host + Files.readSymbolicLink(Path.of("/proc/self/ns/pid"));
        } catch (IOException noNamespaces) {
            return host;
        }
    }

    /** False for a process on another node, of which nothing is known. */
    public static boolean hasEnded(String mark) {
        return mark.matches(PATTERN)
                && mark.startsWith(NODE)
                && ProcessHandle.of(Long.parseLong(mark.substring(NODE.length() + 1)))
                        .isEmpty();
    }
}
