package spmvm.input.sources;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixSource;
import spmvm.input.RowSelection;
import spmvm.input.collection.SuiteSparse;
import spmvm.input.file.MatrixFile;
import spmvm.input.generate.GeneratedMatrix;
import spmvm.input.stream.FileNames;
import spmvm.io.InputException;
import spmvm.io.Terminal;
import spmvm.io.UsageException;
import spmvm.support.SystemFiles;

/** Resolves {@code --matrix}. No matrix is read or downloaded until a source is loaded. */
public final class MatrixSources {
    private MatrixSources() {}

    public static List<MatrixSource> resolve(List<String> specs, Terminal terminal) {
        if (Collections.frequency(specs, "-") > 1) {
            throw new UsageException("standard input can be read only once");
        }
        return specs.stream()
                .distinct()
                .flatMap(spec -> resolve(spec, terminal).stream())
                .toList();
    }

    /** For commands that take exactly one matrix. */
    public static MatrixSource resolveOne(String spec, Terminal terminal) {
        List<MatrixSource> sources = resolve(spec, terminal);
        if (sources.size() > 1) {
            throw new UsageException(spec + " holds " + sources.size() + " matrices, and this command takes one");
        }
        return sources.getFirst();
    }

    private static List<MatrixSource> resolve(String spec, Terminal terminal) {
        if (spec.isEmpty()) {
            throw new UsageException("--matrix is empty");
        }
        if (spec.startsWith(GeneratedMatrix.PREFIX)) {
            return List.of(new GeneratedMatrix(spec));
        }
        if (spec.startsWith(SuiteSparse.PREFIX)) {
            return inCollection(spec, terminal);
        }
        MatrixFile file = new MatrixFile(spec);
        if (Files.isDirectory(Path.of(spec))) {
            return inFolder(Path.of(spec));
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

    private static List<MatrixSource> inCollection(String spec, Terminal terminal) {
        SuiteSparse collection = SuiteSparse.fromEnvironment(terminal);
        String text = spec.substring(SuiteSparse.PREFIX.length());
        try {
            return collection.select(text, terminal).stream()
                    .<MatrixSource>map(name -> new Deferred(
                            name.substring(name.indexOf('/') + 1),
                            SuiteSparse.PREFIX + name,
                            () -> new MatrixFile(collection.fetch(name).toString())))
                    .toList();
        } catch (InputException unknown) {
            return List.of(new Deferred(text, spec, () -> {
                throw unknown;
            }));
        }
    }

    /** A folder's matrix files, and the {@code NAME/NAME.mtx} of unpacked SuiteSparse archives in it. */
    private static List<MatrixSource> inFolder(Path folder) {
        List<MatrixSource> sources = Files.isRegularFile(mainFile(folder)) && holdsOnlyItsOwn(folder)
                ? List.of(new MatrixFile(mainFile(folder).toString()))
                : SystemFiles.list(folder, "(?s).*").stream()
                        .map(entry -> Files.isDirectory(entry) ? mainFile(entry) : entry)
                        .filter(entry -> Files.isRegularFile(entry)
                                && FileNames.isListed(entry.getFileName().toString()))
                        .<MatrixSource>map(entry -> new MatrixFile(entry.toString()))
                        .toList();
        return sources.isEmpty()
                ? List.of(missing(
                        folder.toString(),
                        folder.toString(),
                        "the folder holds no matrix file or archive, or cannot be read"))
                : sources;
    }

    private static Path mainFile(Path folder) {
        return folder.resolve(folder.toAbsolutePath().normalize().getFileName() + ".mtx");
    }

    /** An unpacked archive's other files are named {@code NAME_b.mtx} and the like, and are not matrices to measure. */
    private static boolean holdsOnlyItsOwn(Path folder) {
        String stem = new MatrixFile(mainFile(folder).toString()).name();
        return SystemFiles.list(folder, "(?s).*\\.mtx").stream()
                .allMatch(file -> file.getFileName().toString().matches(Pattern.quote(stem) + "(_.*)?\\.mtx"));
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
