package spmvm.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Set;
import java.util.stream.Stream;
import spmvm.kernel.Warning;

/** Gives the records of earlier versions the fields that were added since, from what these versions wrote. */
final class Upgrade {
    private static final Set<String> BASELINES_THEN = Set.of("mkl", "mkl-optimized");
    private static final String NOISE_WARNING_THEN = "noisy: ";

    private Upgrade() {}

    static void complete(ObjectNode record, JsonNode document) {
        if (record.hasNonNull("backend")) {
            record.putIfAbsent("vectors", Json.tree(1));
            record.putIfAbsent("transpose", Json.tree(false));
            record.putIfAbsent("cold", Json.tree(false));
            record.putIfAbsent(
                    "baseline",
                    Json.tree(BASELINES_THEN.contains(record.get("backend").asText())));
        }
        if (!record.hasNonNull("forks")) {
            record.putArray("forks");
        }
        if (!record.hasNonNull("origin")) {
            ObjectNode origin = record.putObject("origin")
                    .put("version", document.at("/tool/version").asText())
                    .put("startedAt", document.path("startedAt").asText());
            origin.set("command", document.path("command"));
            origin.set("jvmFlags", document.at("/machine/jvmFlags"));
        }
        JsonNode given = record.path("warningKinds");
        ArrayNode kinds = record.putArray("warningKinds");
        for (int i = 0; i < record.path("warnings").size(); i++) {
            boolean noise = record.path("warnings").get(i).asText().startsWith(NOISE_WARNING_THEN);
            String name = given.path(i).asText();
            kinds.add(Stream.of(Warning.Kind.values())
                    .filter(kind -> kind.toString().equals(name))
                    .findFirst()
                    .orElse(noise ? Warning.Kind.NOISY : Warning.Kind.OTHER)
                    .toString());
        }
    }

    static void completeTuning(JsonNode tuning) {
        if (tuning instanceof ObjectNode fields && !fields.hasNonNull("untried")) {
            fields.putArray("untried");
        }
    }
}
