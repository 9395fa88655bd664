package spmvm.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import spmvm.cli.Main;
import spmvm.machine.io.Json;
import spmvm.support.SystemFiles;

/** A finished command. */
public record Run(int status, String out, String err) {
    public static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
    public static final String LAUNCHER = ROOT.resolve("scripts/spmvm").toString();
    /** Keeps a run short, and independent of the machine's memory. */
    public static final List<String> QUICK = List.of("--min-time", "0.01", "--bandwidth", "20", "--cache-size", "8M");

    /** The launcher's flags for the JIT, as the tests' own JVM has them. They shorten a short run. */
    private static final List<String> JIT_FLAGS = ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
            .filter(flag -> flag.matches("-XX:(Tier|Profile|CompileCommand|MaxTrivial).*"))
            .toList();

    public static Run inProcess(Object... words) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status =
                Main.run(Finished.flatten(words).toArray(String[]::new), new PrintWriter(out), new PrintWriter(err));
        return new Run(status, out.toString(), err.toString());
    }

    public static Run launcher(Object... words) {
        return process(Map.of(), LAUNCHER, List.of(words));
    }

    public static Run process(Map<String, String> environment, Object... words) {
        return process(ROOT, environment, words);
    }

    public static Run process(Path folder, Map<String, String> environment, Object... words) {
        Finished ended = Finished.run(folder, environment, words);
        return new Run(ended.status(), ended.out(), ended.err());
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
                .flatMap(line -> Stream.of(line.split(" ")))
                .mapToDouble(Double::parseDouble)
                .toArray();
    }

    /** The command that starts spmvm from the classes, before there is a package. */
    public static List<Object> ownJvm(String... flags) {
        return List.of(
                Path.of(System.getProperty("java.home"), "bin/java"),
                JIT_FLAGS,
                List.of(flags),
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName());
    }
}
