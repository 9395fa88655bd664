package spmvm.input.sources;

import java.io.File;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.List;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import spmvm.input.file.MatrixFile;
import spmvm.machine.io.UsageException;

/** The globs of {@code --exclude}. Each is matched with a matrix's name, its file's name, and its whole path or {@code GROUP/NAME}. */
public record Exclusions(List<PathMatcher> globs) {
    public static final String HELP =
            "Leave out the matrices whose name, file or GROUP/NAME matches, as in '*_b.mtx'. Repeatable.";

    /** Throws {@link UsageException} for a malformed glob. */
    public static Exclusions of(List<String> globs) {
        try {
            return new Exclusions(globs.stream()
                    .map(glob -> FileSystems.getDefault().getPathMatcher("glob:" + glob))
                    .toList());
        } catch (PatternSyntaxException malformed) {
            throw new UsageException("--exclude: " + malformed.getDescription() + " in " + malformed.getPattern());
        }
    }

    public boolean excludes(String path) {
        return Stream.of(path, new File(path).getName(), new MatrixFile(path).name())
                .map(Path::of)
                .anyMatch(name -> globs.stream().anyMatch(glob -> glob.matches(name)));
    }
}
