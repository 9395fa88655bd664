package spmvm.io;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Starts JVMs like this one. */
public final class ChildJvm {
    private ChildJvm() {}

    /** With this JVM's flags, and then these words. */
    public static ProcessBuilder with(List<String> words) {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(words);
        ProcessBuilder builder = new ProcessBuilder(command);
        // What these hold is among the flags already.
        builder.environment().keySet().removeAll(Set.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        return builder;
    }
}
