package spmvm.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import spmvm.cli.Main;
import spmvm.result.Json;
import spmvm.support.SystemFiles;

/** A finished command. */
public record Run(int status, String out, String err) {
    public static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
    public static final String LAUNCHER = ROOT.resolve("scripts/spmvm").toString();
    /** Keeps a run short, and independent of the machine's memory. */
    public static final List<String> QUICK = List.of("--min-time", "0.01", "--bandwidth", "20", "--cache-size", "8M");

    /** Collections among the words are spliced in. */
    private static List<String> flatten(Object... words) {
        return Stream.of(words)
                .flatMap(word -> word instanceof Collection<?> list ? list.stream() : Stream.of(word))
                .map(Object::toString)
                .toList();
    }

    public static Run inProcess(Object... words) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.run(flatten(words).toArray(String[]::new), new PrintWriter(out), new PrintWriter(err));
        return new Run(status, out.toString(), err.toString());
    }

    public static Run launcher(Object... words) {
        return process(Map.of(), LAUNCHER, flatten(words));
    }

    public static Run process(Map<String, String> environment, Object... words) {
        return process(ROOT, environment, words);
    }

    public static Run process(Path folder, Map<String, String> environment, Object... words) {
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
                return new Run(process.exitValue(), Files.readString(out), new String(Files.readAllBytes(err), UTF_8));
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

    public static String java() {
        return Path.of(System.getProperty("java.home"), "bin", "java").toString();
    }

    public Run expect(int wanted, String... inError) {
        assertThat(status).as("the status; standard error has:%n%s", err).isEqualTo(wanted);
        Stream.of(inError).forEach(text -> assertThat(err).contains(text));
        assertThat(err).doesNotContain("\tat spmvm.");
        return this;
    }

    public JsonNode json() {
        try {
            return Json.read(out.getBytes(UTF_8), JsonNode.class);
        } catch (IOException malformed) {
            throw new AssertionError("standard output is not JSON alone: " + out + err, malformed);
        }
    }

    /** The records on standard output, after holding the document against the schema that ships. */
    public List<JsonNode> results() {
        String schema =
                SystemFiles.read(ROOT.resolve("docs/result.schema.json")).orElseThrow();
        assertThat(JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012)
                        .getSchema(schema)
                        .validate(json()))
                .isEmpty();
        return json().get("results").valueStream().toList();
    }

    public static List<JsonNode> resultsIn(Path file) throws IOException {
        return new Run(0, Files.readString(file), "").results();
    }

    public static double[] vectorIn(Path file) throws IOException {
        return Files.readAllLines(file).stream()
                .filter(line -> !line.startsWith("%"))
                .skip(1)
                .mapToDouble(Double::parseDouble)
                .toArray();
    }
}
