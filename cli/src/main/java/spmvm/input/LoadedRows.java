package spmvm.input;

import java.util.List;
import java.util.stream.Stream;
import spmvm.matrix.CrsMatrix;

/**
 * The selected rows of a matrix, with all its columns.
 *
 * @param boundaries the first row of each part of the selection, and then the whole matrix's row count
 */
public record LoadedRows(CrsMatrix matrix, int[] boundaries, List<String> warnings) {
    public static final String REAL_PART_ONLY =
            "the file is complex, and only its real part is used; --precision complex uses all of it";

    /** With these warnings before its own. */
    public LoadedRows after(List<String> earlier) {
        return new LoadedRows(
                matrix,
                boundaries,
                Stream.concat(earlier.stream(), warnings.stream()).toList());
    }
}
