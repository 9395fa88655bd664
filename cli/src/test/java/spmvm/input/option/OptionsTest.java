package spmvm.input.option;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.SweepPlan;
import spmvm.format.Formats;
import spmvm.kernel.Choices;
import spmvm.machine.io.Json;
import spmvm.testing.Run;

class OptionsTest {
    @Test
    void aChoiceTakesTheLargestValueThatItsHelpNames() {
        Request request = Request.of(Map.of(Options.CHOOSE, List.of("slice=1073741824")), 2);

        assertThat(request.combinations(9).getFirst().kernelOptions().choices().get(Choices.SLICE))
                .contains(1 << 30);
        assertThatThrownBy(() -> Request.of(Map.of(Options.CHOOSE, List.of("slice=9999999999")), 2))
                .hasMessageContaining("1 to 1073741824");
    }

    private static final String MATRIX = "gen:stencil5:n=20";

    private static Request request(String... flagsAndWords) {
        Map<Option<?>, List<String>> words = new HashMap<>();
        for (int i = 0; i < flagsAndWords.length; i += 2) {
            String flag = flagsAndWords[i];
            words.put(
                    Options.ALL.stream()
                            .filter(option -> option.toString().equals(flag))
                            .findFirst()
                            .orElseThrow(),
                    List.of(flagsAndWords[i + 1].split(",")));
        }
        return Request.of(words, 4);
    }

    @Test
    void keysAndFlagsAreDistinctAndDefaultsParse() {
        assertThat(Options.ALL).extracting(Option::key).doesNotHaveDuplicates();
        assertThat(Options.ALL).extracting(Option::toString).doesNotHaveDuplicates();
        assertThat(Request.DEFAULTS.combinations(1000))
                .singleElement()
                .extracting(Settings::label)
                .asString()
                .matches("sell C=32 sigma=256 threads=\\d+");
    }

    @Test
    void aRequestGivesItsOwnArguments() {
        assertThat(request(
                                "--choose",
                                "slice=9,prefetch=0,Gather=yes",
                                "--cold",
                                "true",
                                "--transpose",
                                "false",
                                "--x",
                                "-",
                                "--output",
                                "a,b",
                                "--C",
                                "4..8,all")
                        .arguments())
                .containsExactly(
                        "--C",
                        "4..8,all",
                        "--prefetch",
                        "0",
                        "--cold",
                        "--x=-",
                        "--output",
                        "a",
                        "--output",
                        "b",
                        "--choose",
                        "gather=yes,slice=9");
    }

    @ParameterizedTest
    @CsvSource({
        "slice, one of the keys",
        "colour=red, one of the keys",
        "gather=maybe, is not one of",
        "vectorBits=100, '128, 256 or 512'",
        "fetchCost=1, 2 to 16",
        "'slice=1,slice=2', given twice"
    })
    void aBadChoiceNamesItsCause(String pairs, String cause) {
        Run.inProcess("bench", MATRIX, "--choose", pairs).expect(2, cause);
    }

    @Test
    void theRecordSaysWhatWasAskedWhereThatDiffers() {
        JsonNode record = Run.inProcess(
                        "bench",
                        "gen:dense:n=20,cols=30",
                        "--sigma",
                        "all",
                        "--C",
                        8,
                        "--threads",
                        1,
                        "--kernel",
                        "scalar",
                        Run.QUICK)
                .expect(0)
                .results()
                .getFirst();
        assertThat(record.get("sigma").asInt()).isEqualTo(20);
        assertThat(record.get("asked").toString())
                .isEqualTo("{\"sigma\":\"all\",\"schedule\":\"auto\",\"slice\":\"auto\",\"permute\":\"both\"}");
    }

    @Test
    void aFixedChoiceIsRecordedAndTellsRecordsApart(@TempDir Path folder) throws IOException {
        Path json = folder.resolve("run.json");
        List<Object> bench = List.of(
                "bench",
                MATRIX,
                "--kernel",
                "loads",
                "--threads",
                1,
                Run.QUICK,
                "--resume",
                "-o",
                json,
                "-o",
                folder.resolve("run.csv"));
        Run.inProcess(bench).expect(0);
        Run.inProcess(bench, "--choose", "vectorBits=128,readAhead=yes").expect(0, "--choose readAhead has no effect");
        Run.inProcess(bench, "--choose", "readAhead=true,vectorBits=128").expect(0, "already measured");
        List<JsonNode> records = Run.resultsIn(json);
        assertThat(records).hasSize(2);
        assertThat(records.getLast().get("kernel").asText()).startsWith("sell-loads-128");
        assertThat(records.getLast().at("/choices/vectorBits").asInt()).isEqualTo(128);
        assertThat(records.getLast().at("/choices/readAhead").isMissingNode()).isTrue();
        assertThat(Files.readAllLines(folder.resolve("run.csv")).getFirst())
                .contains("pluginDigest,", ",choices.vectorBits");
    }

    @Property(seed = "5", tries = 200)
    void anySettingsSurviveTheirRecord(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        List<Configuration> all = SweepPlan.of(request(
                        "--backend",
                        "cpu,native,opencl",
                        "--format",
                        Formats.ALL.get(random.nextInt(Formats.ALL.size())).name(),
                        "--sigma",
                        random.nextBoolean() ? "all" : "7",
                        "--schedule",
                        "auto,guided",
                        "--kernel",
                        "auto,gather,row",
                        "--prefetch",
                        "auto,64",
                        "--choose",
                        "slice=" + random.nextInt(1, 999)))
                .configurations(99, random.nextInt(99, 101));
        Settings settings = all.get(random.nextInt(all.size()))
                .scheduled(random.nextDouble(), () -> false)
                .chosen(Choices.NONE.with(Choices.GATHER, true).with(Choices.PREFETCH, 0))
                .settings();
        record Holder(@JsonUnwrapped Settings settings) {}
        assertThat(Json.read(Json.compact(new Holder(settings)).getBytes(UTF_8), Holder.class)
                        .settings())
                .isEqualTo(settings);
    }

    @Test
    void aNameFromALaterVersionStaysInItsRecord() throws IOException {
        record Holder(@JsonUnwrapped Settings settings) {}
        Holder read = Json.read("{\"format\": \"bcsr\", \"C\": 4}".getBytes(UTF_8), Holder.class);
        assertThat(read.settings().label()).isEqualTo("bcsr C=4");
        assertThat(Json.tree(read).get("format").asText()).isEqualTo("bcsr");
    }
}
