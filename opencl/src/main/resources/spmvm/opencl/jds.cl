// One work-item for each row, which walks the diagonals for as long as they reach it.
__kernel void jds_row(int rows, int diagonals, INDICES diagonalStart, INDICES columns, VALUES values, FACTORS x,
                      RESULT y) {
    int row = get_global_id(0);
    if (row < rows) {
        REAL sum = 0;
        for (int d = 0; d < diagonals && row < diagonalStart[d + 1] - diagonalStart[d]; d++) {
            int at = diagonalStart[d] + row;
            sum += values[at] * x[columns[at]];
        }
        y[row] += sum;
    }
}
