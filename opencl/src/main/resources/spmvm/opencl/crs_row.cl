// One work-item for each row. Neighbouring items read far apart, so a GPU cannot coalesce their loads.
__kernel void crs_row(int rows, INDICES rowStart, INDICES columns, VALUES values, FACTORS x, RESULT y) {
    size_t row = get_global_id(0);
    if (row < rows) {
        y[row] += sum_entries(columns, values, x, rowStart[row], 1, rowStart[row + 1] - rowStart[row]);
    }
}
