package spmvm.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A process that has ended. */
public record Finished(int status, String out, String err) {
    /** Collections among the words are spliced in. */
    public static List<String> flatten(Object... words) {
        return Stream.of(words)
                .flatMap(word -> word instanceof Collection<?> list
                        ? flatten(list.toArray()).stream()
                        : Stream.of(word.toString()))
                .toList();
    }

    public static String java() {
        return Path.of(System.getProperty("java.home"), "bin", "java").toString();
    }

    /** The command that runs a test's main class in another JVM. */
    public static List<String> javaCommand(Class<?> main) {
        return List.of(
                java(),
                "--add-modules=jdk.incubator.vector",
                "--enable-native-access=ALL-UNNAMED",
                "-Dspmvm.checkAddresses=true",
                "-cp",
                System.getProperty("java.class.path"),
                main.getName());
    }

    /** Starts ranks on this machine, which talk through shared memory and the loopback interface only. */
    public static List<String> mpiexec(String implementation, int ranks) {
        List<String> flags = implementation.equals("openmpi")
                ? List.of(
                        "--allow-run-as-root",
                        "--oversubscribe",
                        "--bind-to",
                        "none",
                        "--mca",
                        "pml",
                        "ob1",
                        "--mca",
                        "btl",
                        "self,vader",
                        "--mca",
                        "oob_tcp_if_include",
                        "lo",
                        "--mca",
                        "mpi_yield_when_idle",
                        "1")
                : List.of();
        return flatten(Needs.command("mpiexec." + implementation), flags, "-n", ranks);
    }

    public static Finished run(Path folder, Map<String, String> environment, Object... words) {
        try {
            Path out = Files.createTempFile("spmvm", ".out");
            Path err = Files.createTempFile("spmvm", ".err");
            ProcessBuilder builder = new ProcessBuilder(flatten(words))
                    .directory(folder.toFile())
                    .redirectOutput(out.toFile())
                    .redirectError(err.toFile());
            builder.environment().putAll(environment);
            Process process = builder.start();
            try {
                process.getOutputStream().close();
                assertThat(process.waitFor(3, TimeUnit.MINUTES))
                        .as("%s ends", flatten(words))
                        .isTrue();
                return new Finished(
                        process.exitValue(), Files.readString(out), new String(Files.readAllBytes(err), UTF_8));
            } finally {
                process.descendants().forEach(ProcessHandle::destroyForcibly);
                process.destroyForcibly();
                Files.delete(out);
                Files.delete(err);
            }
        } catch (IOException | InterruptedException failure) {
            throw new AssertionError(failure);
        }
    }

    public Finished succeeded() {
        assertThat(status).as("the status; standard error has:%n%s", err).isZero();
        return this;
    }
}
