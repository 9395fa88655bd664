package spmvm.run;

import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import spmvm.io.AtomicFile;
import spmvm.io.InputException;
import spmvm.io.UsageException;
import spmvm.report.HtmlReport;
import spmvm.result.CsvWriter;
import spmvm.result.Document;
import spmvm.result.DocumentReader;
import spmvm.result.Json;
import spmvm.result.MachineInfo;

/** Where a document goes: to the {@code --output} files, or with none, to standard output at the end. */
public final class Outputs {
    private enum Kind {
        JSON(Json::pretty),
        CSV(CsvWriter::render),
        HTML(HtmlReport::render);

        @SuppressWarnings("ImmutableEnumChecker") // Method references hold no state.
        private final Function<Document, String> render;

        Kind(Function<Document, String> render) {
            this.render = render;
        }

        static Kind of(Path file) {
            return Arrays.stream(values())
                    .filter(kind -> file.toString().toUpperCase(Locale.ROOT).endsWith("." + kind))
                    .findFirst()
                    .orElseThrow(() ->
                            new UsageException("--output " + file + ": the name must end in .json, .csv or .html"));
        }
    }

    private final List<Path> files;
    private final PrintWriter standardOutput;

    /** Throws {@link UsageException} if a file could not be written. */
    public Outputs(List<Path> files, PrintWriter standardOutput) {
        this.files = files;
        this.standardOutput = standardOutput;
        files.forEach(Kind::of);
        files.forEach(AtomicFile::requireWritable);
    }

    /** Writes nothing anywhere. */
    public static Outputs none() {
        return new Outputs(List.of(), new PrintWriter(Writer.nullWriter()));
    }

    /** The document that {@code --resume} goes on with, if an earlier run left one. */
    Optional<Document> earlier(MachineInfo machine) {
        Path file = files.stream()
                .filter(candidate -> Kind.of(candidate) == Kind.JSON)
                .findFirst()
                .orElseThrow(() -> new UsageException("--resume needs an --output file that ends in .json"));
        if (Files.notExists(file)) {
            return Optional.empty();
        }
        Document document = DocumentReader.read(file);
        List<String> differences = document.machine().differencesFrom(machine);
        if (!differences.isEmpty()) {
            throw new InputException(file + ": cannot resume a run from another machine ("
                    + String.join("; ", differences) + "); choose another --output");
        }
        if (document.tuning() != null) {
            throw new InputException(file + ": cannot resume a file that tune wrote; choose another --output");
        }
        return Optional.of(document);
    }

    /** Rewrites the files. */
    public void update(Document document) {
        for (Path file : files) {
            AtomicFile.writeOutput(
                    file,
                    target -> Files.writeString(target, Kind.of(file).render.apply(document)));
        }
    }

    public void finish(Document document) {
        update(document);
        if (files.isEmpty()) {
            standardOutput.print(Json.pretty(document));
        }
    }
}
