package spmvm.matrix;

/**
 * How the entries of a matrix spread over its rows.
 *
 * @param zeta the standard deviation of the row lengths over their mean; 0 for a matrix without entries
 * @param bandwidth the greatest distance of an entry from the main diagonal
 */
public record RowStatistics(double meanLength, double zeta, int shortest, int longest, int bandwidth) {
    /** Goes once over the rows. */
    public static RowStatistics of(CrsMatrix matrix) {
        if (matrix.nnz() == 0) {
            return new RowStatistics(0, 0, 0, 0, 0);
        }
        double mean = (double) matrix.nnz() / matrix.rows();
        double squares = 0;
        int shortest = Integer.MAX_VALUE;
        int longest = 0;
        int bandwidth = 0;
        for (int row = 0; row < matrix.rows(); row++) {
            int length = matrix.rowLength(row);
            squares += (length - mean) * (length - mean);
            shortest = Math.min(shortest, length);
            longest = Math.max(longest, length);
            if (length > 0) {
                int first = matrix.rowStart()[row];
                bandwidth = Math.max(
                        bandwidth, Math.max(row - matrix.columns()[first], matrix.columns()[first + length - 1] - row));
            }
        }
        return new RowStatistics(mean, Math.sqrt(squares / matrix.rows()) / mean, shortest, longest, bandwidth);
    }
}
