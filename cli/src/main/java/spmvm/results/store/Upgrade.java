package spmvm.results.store;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import spmvm.input.option.Option;
import spmvm.input.option.Options;
import spmvm.kernel.Warning;
import spmvm.machine.io.Json;

/** Gives the records of earlier versions the fields that were added since, from what these versions wrote. */
final class Upgrade {
    private static final Set<String> BASELINES_THEN = Set.of("mkl", "mkl-optimized");
    private static final String NOISE_WARNING_THEN = "noisy: ";

    private Upgrade() {}

    static void complete(ObjectNode record, JsonNode document) {
        if (record.hasNonNull("backend")) {
            addDefaults(record, Option.Role.WORK);
            record.putIfAbsent(
                    "baseline",
                    Json.tree(BASELINES_THEN.contains(record.get("backend").asText())));
        }
        if (record.get("method") instanceof ObjectNode method) {
            addDefaults(method, Option.Role.METHOD);
        }
        if (!record.hasNonNull("asked")) {
            inferAsked(record, document);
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

    /** Before there was an option, every run was as its default says. */
    private static void addDefaults(ObjectNode fields, Option.Role role) {
        Options.withRole(role).stream()
                .filter(option -> !option.byDefault().isEmpty())
                .forEach(option -> fields.putIfAbsent(option.key(), Json.tree(option.parse(option.byDefault()))));
    }

    /** Versions up to 0.3.0 did not record what was asked for. The other records of the file show which values were typed. */
    private static void inferAsked(ObjectNode record, JsonNode document) {
        ObjectNode asked = record.putObject("asked");
        Options.OF_RECORD.stream()
                .filter(option -> option.autoKey()
                        .filter(key -> record.path(key).asBoolean())
                        .isPresent())
                .forEach(option -> asked.put(option.key(), Option.AUTO));
        JsonNode rows = record.at("/matrix/rows");
        for (String key : List.of("C", "sigma")) {
            if (rows.isInt()
                    && rows.equals(record.get(key))
                    && document.path("results")
                            .valueStream()
                            .noneMatch(
                                    other -> rows.equals(other.get(key)) && !rows.equals(other.at("/matrix/rows")))) {
                asked.put(key, Option.ALL);
            }
        }
        if (permutesRowsAlone(record)
                && !isSquare(record)
                && document.path("results")
                        .valueStream()
                        .noneMatch(other -> permutesRowsAlone(other) && isSquare(other))) {
            asked.put("permute", "both");
        }
        if (document.hasNonNull("tuning") && !record.path("baseline").asBoolean() && !record.hasNonNull("plugin")) {
            List<String> words = document.path("command")
                    .valueStream()
                    .flatMap(word -> Stream.of(word.asText().split("=", 2)))
                    .toList();
            int flag = words.indexOf("--backend");
            if (flag >= 0 && flag + 1 < words.size()) {
                asked.put("backend", words.get(flag + 1));
            }
        }
    }

    private static boolean isSquare(JsonNode record) {
        return record.at("/matrix/rows").equals(record.at("/matrix/cols"));
    }

    private static boolean permutesRowsAlone(JsonNode record) {
        return record.path("permute").asText().equals("rows");
    }
}
