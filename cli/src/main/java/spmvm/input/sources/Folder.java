package spmvm.input.sources;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixSource;
import spmvm.input.file.MatrixFile;
import spmvm.input.file.Readers;
import spmvm.input.graph.HypreReader;
import spmvm.machine.io.InputException;
import spmvm.support.SystemFiles;
import spmvm.support.UnavailableException;

/** Picks the matrices of a folder, and names what it passes over. */
final class Folder {
    private Folder() {}

    /** Its files that can be read, and the {@code NAME/NAME.mtx} of unpacked SuiteSparse archives in it. */
    static List<MatrixSource> matrices(Path folder, MatrixSources resolving) {
        List<MatrixSource> sources = new ArrayList<>();
        boolean unpacked = Files.isRegularFile(mainFile(folder)) && holdsOnlyItsOwn(folder);
        for (Path entry : SystemFiles.list(folder, "(?s)[^.].*")) {
            Path path = Files.isDirectory(entry) ? mainFile(entry) : entry;
            if (resolving.exclusions().excludes(path.toString()) || HypreReader.isLaterPart(path)) {
                continue;
            }

            MatrixFile file = new MatrixFile(path.toString(), resolving.options());
            Optional<String> reason;
            if (unpacked && !entry.equals(mainFile(folder))) {
                reason = Optional.of(
                        entry + ": it comes with " + mainFile(folder).getFileName());
            } else if (!Files.isRegularFile(path)) {
                reason = Optional.of(entry
                        + (Files.isDirectory(entry) ? ": a folder without " + path.getFileName() : ": no plain file"));
            } else {
                reason = Readers.isNamedAsMatrix(path.getFileName().toString())
                                || resolving.isKnown().test(file)
                        ? Optional.empty()
                        : refusal(file);
            }
            reason.ifPresentOrElse(cause -> resolving.terminal().warn("passed over " + cause), () -> sources.add(file));
        }
        return sources;
    }

    /** Only reading shows whether a {@code .txt} or a {@code .bin} is a matrix, and a run should not fail for one that is not. */
    private static Optional<String> refusal(MatrixFile file) {
        try {
            LoadedRows _ = file.load();
            return Optional.empty();
        } catch (InputException refused) {
            return Optional.of(String.valueOf(refused.getMessage()));
        } catch (UnavailableException saidInItsTurn) {
            return Optional.empty();
        }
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
}
