package spmvm.input;

import java.util.List;
import java.util.Optional;

/** Something that yields a matrix. Loading throws {@link spmvm.machine.io.InputException} if it is bad. */
public interface MatrixSource {
    /** A short name for tables. */
    String name();

    /** What {@code --matrix} takes to load this source. */
    String spec();

    /** What records call the source: the spec, and how it is read if that was said. */
    default String source() {
        return spec();
    }

    /** The files that loading reads, so that no output replaces them. */
    default List<String> files() {
        return List.of(spec());
    }

    /** Whether the matrix is generated rather than taken from an application. */
    default boolean isSynthetic() {
        return false;
    }

    /** Loads the rows that the selection picks, and holds no others on the way. */
    LoadedRows load(RowSelection selection);

    /** Text that changes whenever the matrix may have. It is empty if only loading can tell. */
    default Optional<String> stamp() {
        return Optional.empty();
    }

    /** False for standard input and pipes. */
    default boolean canLoadTwice() {
        return true;
    }

    default LoadedRows load() {
        return load(RowSelection.ALL);
    }
}
