package spmvm.cpu;

/** One row of a SELL chunk times x, for the rows that the wider loops leave over. */
final class StridedRow {
    private StridedRow() {}

    static double sum(double[] values, int[] columns, double[] x, int first, int end, int stride) {
        double sum = 0;
        for (int at = first; at < end; at += stride) {
            sum += values[at] * x[columns[at]];
        }
        return sum;
    }

    static float sum(float[] values, int[] columns, float[] x, int first, int end, int stride) {
        float sum = 0;
        for (int at = first; at < end; at += stride) {
            sum += values[at] * x[columns[at]];
        }
        return sum;
    }
}
