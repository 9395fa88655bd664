package spmvm.results.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import spmvm.machine.io.Json;
import spmvm.results.records.Speedup;
import spmvm.results.store.DocumentReader;

class ResultTableTest {
    @TempDir
    Path folder;

    /** Each row is its GF/s, and then its speed-up with the interval's half width. */
    private List<String> markedRows(double[]... rows) throws IOException {
        ObjectNode document = (ObjectNode)
                Json.read(Files.readAllBytes(Path.of("src/test/resources/results-v1.json")), JsonNode.class);
        ObjectNode pattern = document.at("/results/0").deepCopy();
        ArrayNode results = document.putArray("results");
        for (double[] row : rows) {
            Speedup speedup = new Speedup("crs", row[1], List.of(row[1] - row[2], row[1] + row[2]), null, null, null);
            results.add(pattern.deepCopy()
                    .put("backend", "cpu")
                    .put("threads", 2)
                    .put("kernel", "row" + results.size())
                    .put("gflops", row[0])
                    .<ObjectNode>set("speedup", Json.tree(speedup)));
        }
        Path file = Files.writeString(folder.resolve("r.json"), document.toString());
        return ResultTable.render(DocumentReader.read(file).results(), 500)
                .lines()
                .filter(line -> line.contains("*"))
                .map(line -> line.replaceAll(".*(row\\d).*", "$1"))
                .toList();
    }

    @Test
    void theMarkFollowsTheInterleavedSpeedupAndIsSharedByTies() throws IOException {
        assertThat(markedRows(new double[] {9, 1.2, 0.05}, new double[] {5, 1.6, 0.05}, new double[] {6, 1.55, 0.05}))
                .containsExactly("row1", "row2");
    }
}
