package spmvm.input.sources;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixSource;
import spmvm.input.ReadOptions;
import spmvm.input.RowSelection;
import spmvm.input.collection.SuiteSparse;
import spmvm.input.file.MatrixFile;
import spmvm.input.generate.GeneratedMatrix;
import spmvm.io.InputException;
import spmvm.io.Terminal;
import spmvm.io.UsageException;

/** Resolves {@code --matrix}. No matrix is read or downloaded until a source is loaded. */
public final class MatrixSources {
    private MatrixSources() {}

    public static List<MatrixSource> resolve(List<String> specs, ReadOptions options, Terminal terminal) {
        if (Collections.frequency(specs, "-") > 1) {
            throw new UsageException("standard input can be read only once");
        }
        return specs.stream()
                .distinct()
                .flatMap(spec -> resolve(spec, options, terminal).stream())
                .toList();
    }

    /** For commands that take exactly one matrix. */
    public static MatrixSource resolveOne(String spec, ReadOptions options, Terminal terminal) {
        List<MatrixSource> sources = resolve(spec, options, terminal);
        if (sources.size() > 1) {
            throw new UsageException(spec + " holds " + sources.size() + " matrices, and this command takes one");
        }
        return sources.getFirst();
    }

    private static List<MatrixSource> resolve(String spec, ReadOptions options, Terminal terminal) {
        if (spec.isEmpty()) {
            throw new UsageException("--matrix is empty");
        }
        if (spec.startsWith(GeneratedMatrix.PREFIX)) {
            if (!options.given().isEmpty()) {
                terminal.warn(spec + ": --read does not apply to a generated matrix");
            }
            return List.of(new GeneratedMatrix(spec));
        }
        if (spec.startsWith(SuiteSparse.PREFIX)) {
            return inCollection(spec, options, terminal);
        }
        MatrixFile file = new MatrixFile(spec, options);
        if (Files.isDirectory(Path.of(spec))) {
            List<MatrixSource> found = Folder.matrices(Path.of(spec), options, terminal);
            return found.isEmpty()
                    ? List.of(missing(
                            Path.of(spec).toString(),
                            Path.of(spec).toString(),
                            "the folder holds no matrix file or archive, or cannot be read"))
                    : found;
        }
        if (!spec.equals("-") && Files.notExists(Path.of(spec))) {
            String hint = SuiteSparse.isName(file.name())
                    ? "; to download it from the SuiteSparse collection, use --matrix " + SuiteSparse.PREFIX
                            + file.name()
                    : "";
            return List.of(missing(file.name(), spec, "no such file" + hint));
        }
        return List.of(file);
    }

    private static List<MatrixSource> inCollection(String spec, ReadOptions options, Terminal terminal) {
        SuiteSparse collection = SuiteSparse.fromEnvironment(terminal);
        String text = spec.substring(SuiteSparse.PREFIX.length());
        try {
            return collection.select(text, terminal).stream()
                    .<MatrixSource>map(name -> new Deferred(
                            name.substring(name.indexOf('/') + 1),
                            SuiteSparse.PREFIX + name,
                            () -> new MatrixFile(collection.fetch(name).toString(), options)))
                    .toList();
        } catch (InputException unknown) {
            return List.of(new Deferred(text, spec, () -> {
                throw unknown;
            }));
        }
    }

    private static MatrixSource missing(String name, String spec, String cause) {
        return new Deferred(name, spec, () -> {
            throw new InputException(spec + ": " + cause);
        });
    }

    /** A source that may turn out bad only when its turn comes, so that the others are still measured. */
    private record Deferred(String name, String spec, Supplier<MatrixSource> actual) implements MatrixSource {
        @Override
        public LoadedRows load(RowSelection selection) {
            return actual.get().load(selection);
        }
    }
}
