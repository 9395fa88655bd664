package spmvm.input.sources;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixSource;
import spmvm.input.ReadOptions;
import spmvm.input.RowSelection;
import spmvm.input.collection.SuiteSparse;
import spmvm.input.file.MatrixFile;
import spmvm.input.generate.GeneratedMatrix;
import spmvm.input.generate.StandardSuite;
import spmvm.machine.host.Host;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.UsageException;

/**
 * Resolves {@code --matrix}. No matrix is read or downloaded until a source is loaded.
 *
 * @param isKnown whether a file of a folder is known to be a matrix, and need not be read to see
 */
public record MatrixSources(
        ReadOptions options, Exclusions exclusions, Predicate<MatrixSource> isKnown, Terminal terminal) {
    public List<MatrixSource> resolve(List<String> specs) {
        if (Collections.frequency(specs, "-") > 1) {
            throw new UsageException("standard input can be read only once");
        }
        List<MatrixSource> sources = specs.stream()
                .distinct()
                .flatMap(spec -> resolve(spec).stream())
                .toList();
        if (sources.isEmpty()) {
            throw new UsageException("--exclude leaves no matrix");
        }
        return sources;
    }

    /** For commands that take exactly one matrix. */
    public MatrixSource resolveOne(String spec) {
        List<MatrixSource> sources = resolve(List.of(spec));
        if (sources.size() > 1) {
            throw new UsageException(spec + " holds " + sources.size() + " matrices, and this command takes one");
        }
        return sources.getFirst();
    }

    private List<MatrixSource> resolve(String spec) {
        if (spec.isEmpty()) {
            throw new UsageException("--matrix is empty");
        }
        if (spec.startsWith(GeneratedMatrix.PREFIX)) {
            if (!options.given().isEmpty()) {
                terminal.warn(spec + ": --read does not apply to a generated matrix");
            }
            return List.of(new GeneratedMatrix(spec));
        }
        if (spec.startsWith(StandardSuite.PREFIX) && Files.notExists(Path.of(spec))) {
            if (!spec.equals(StandardSuite.SPEC)) {
                throw new UsageException(spec + ": the only suite is " + StandardSuite.SPEC);
            }
            long cacheBytes =
                    Host.caches(Runtime.getRuntime().availableProcessors()).bytes();
            return StandardSuite.sizedFor(cacheBytes, Runtime.getRuntime().maxMemory(), terminal::warn).stream()
                    .filter(matrix -> !exclusions.excludes(matrix.name()))
                    .toList();
        }
        if (spec.startsWith(SuiteSparse.PREFIX)) {
            return inCollection(spec);
        }
        MatrixFile file = new MatrixFile(spec, options);
        Path path = Path.of(spec);
        if (Files.isDirectory(path)) {
            List<MatrixSource> found = Folder.matrices(path, this);
            String cause = exclusions.globs().isEmpty()
                    ? "the folder holds no matrix file or archive, or cannot be read"
                    : "the folder holds no matrix that --exclude leaves";
            return found.isEmpty() ? List.of(missing(path.toString(), path.toString(), cause)) : found;
        }
        if (!spec.equals("-") && Files.notExists(path)) {
            String hint = SuiteSparse.isName(file.name())
                    ? "; to download it from the SuiteSparse collection, use --matrix " + SuiteSparse.PREFIX
                            + file.name()
                    : "";
            return List.of(missing(file.name(), spec, InputException.describeMissing(spec, "no such file" + hint)));
        }
        return exclusions.excludes(spec) ? List.of() : List.of(file);
    }

    private List<MatrixSource> inCollection(String spec) {
        SuiteSparse collection = SuiteSparse.fromEnvironment(terminal);
        String text = spec.substring(SuiteSparse.PREFIX.length());
        try {
            return collection.select(text, exclusions::excludes, terminal).stream()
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

        /** The collection never changes a matrix. */
        @Override
        public Optional<String> stamp() {
            return spec.startsWith(SuiteSparse.PREFIX) ? Optional.of("in the collection") : Optional.empty();
        }
    }
}
