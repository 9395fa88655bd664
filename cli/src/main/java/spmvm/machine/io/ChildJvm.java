package spmvm.machine.io;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import spmvm.support.Lists;

/** Starts JVMs like this one. */
public final class ChildJvm {
    private ChildJvm() {}

    /** Runs a main class with this JVM's class path and flags, and some further flags. */
    public static ProcessBuilder running(Class<?> main, List<String> flags, List<String> arguments) {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        // These two flags grant what the jar's manifest does for this process.
        List<String> access = List.of(
                "--enable-native-access=ALL-UNNAMED", "--add-exports=java.base/jdk.internal.module=ALL-UNNAMED");
        List<String> program = List.of("-cp", System.getProperty("java.class.path"), main.getName());
        // Only this process writes the class archive.
        List<String> inherited = ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(flag -> !flag.startsWith("-XX:ArchiveClassesAtExit"))
                .toList();
        List<String> command = Lists.concat(List.of(java), inherited, access, flags, program, arguments);
        ProcessBuilder builder = new ProcessBuilder(command);
        // What these hold is among the flags already.
        builder.environment().keySet().removeAll(Set.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        return builder;
    }
}
