package spmvm.results.store;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import spmvm.machine.host.ToolInfo;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Json;
import spmvm.results.records.Document;
import spmvm.results.records.Outcome;

/** Opens result files, and tells a cut-off, foreign or newer one from a good one. */
public final class DocumentReader {
    private DocumentReader() {}

    /** For a caller that has nobody to tell of the journals. */
    public static Document read(Path file) {
        return read(file, _ -> {});
    }

    /** With the records that only its own journals have so far. A journal can also be read by itself. */
    public static Document read(Path file, Consumer<String> warn) {
        if (file.toString().endsWith(Journal.SUFFIX)) {
            List<Document> parts = Journal.read(file, warn).parts();
            return parts.stream()
                    .findFirst()
                    .orElseThrow(() -> new InputException(file + ": the journal is missing or has no record"))
                    .joinedWith(parts);
        }
        // A run that finishes meanwhile deletes its journal only after it has written the file.
        List<Journal.Content> journals = Journal.beside(file).stream()
                .map(journal -> Journal.read(journal, warn))
                .filter(journal -> !journal.parts().isEmpty())
                .toList();
        Document document = readWithoutJournals(file);
        List<Document> parts = new ArrayList<>();
        for (Journal.Content journal : journals) {
            if (journal.belongsTo(document.results())) {
                warn.accept(file + ": taking in " + journal.describe() + ", whose run has not finished");
                parts.addAll(journal.parts());
            } else {
                warn.accept(journal.describeAsStray(file));
            }
        }
        return parts.isEmpty() ? document : document.joinedWith(parts);
    }

    public static Document readWithoutJournals(Path file) {
        try {
            return parse(Files.readAllBytes(file), file);
        } catch (IOException failure) {
            throw InputException.unreadable(file.toString(), failure);
        }
    }

    static Document parse(byte[] json, Path file) {
        JsonNode tree;
        try {
            tree = Json.read(json, JsonNode.class);
        } catch (JsonProcessingException malformed) {
            boolean cutOff = malformed instanceof JsonEOFException
                    || malformed.getOriginalMessage().contains("end-of-input");
            String where = malformed.getLocation() == null
                    ? ""
                    : " (line " + malformed.getLocation().getLineNr() + ")";
            throw new InputException(
                    file
                            + (cutOff
                                    ? ": the file is empty or cut off"
                                    : ": this is not a spmvm result file, or it is cut off: it is no valid JSON")
                            + where,
                    malformed);
        } catch (IOException failure) {
            throw InputException.unreadable(file.toString(), failure);
        }
        if (!tree.path("schemaVersion").isInt()
                || !tree.path("tool").path("name").asText().equals(ToolInfo.CURRENT.name())) {
            throw new InputException(file + ": this is not a result file of spmvm bench or tune");
        }
        int version = tree.path("schemaVersion").intValue();
        if (version > Document.SCHEMA_VERSION) {
            throw new InputException(file + ": schema version " + version + " is newer than this spmvm reads ("
                    + Document.SCHEMA_VERSION + "); upgrade spmvm");
        }
        try {
            requireParts(tree);
            tree.path("results").forEach(result -> Upgrade.complete((ObjectNode) result, tree));
            Upgrade.completeTuning(tree.path("tuning"));
            return Json.read(tree, Document.class);
        } catch (IOException damaged) {
            String cause = InputException.describe(damaged).replaceFirst("(?s)\\R.*", "");
            throw new InputException(file + ": the result file is damaged: " + cause, damaged);
        }
    }

    /** The parts that the records' types promise are never null. */
    private static void requireParts(JsonNode document) throws IOException {
        require(document, "/command", "/startedAt", "/machine/cpu", "/machine/jvmFlags", "/results", "/matrices");
        for (JsonNode result : document.path("results")) {
            require(result, "/matrix/name", "/status", "/warnings", "/secondsPerProduct");
            require(result, "/alpha", "/roofline", "/speedups", "/method");
            if (result.path("status").asText().equals(Outcome.Status.OK.toString())) {
                require(result, "/gflops", "/gflopsCi95/0", "/gflopsCi95/1");
            }
        }
    }

    private static void require(JsonNode node, String... pointers) throws IOException {
        for (String pointer : pointers) {
            if (node.at(pointer).isMissingNode() || node.at(pointer).isNull()) {
                throw new IOException("it lacks " + pointer.substring(1).replace('/', '.'));
            }
        }
    }
}
