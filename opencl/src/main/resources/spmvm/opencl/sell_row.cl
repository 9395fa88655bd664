// SELL-C-sigma for GPUs, with T work-items for each row. Neighbouring items take neighbouring rows, so their loads
// coalesce, and each stops at its row's true length.
__kernel void sell_row(int rows, INDICES chunkStart, INDICES rowLength, INDICES columns, VALUES values, FACTORS x,
                       RESULT y, __local REAL* sums) {
#if T == 1
    int row = get_global_id(0);
    int share = 0;
#else
    int item = get_local_id(0);
    int rowsPerGroup = get_local_size(0) / T;
    int row = get_group_id(0) * rowsPerGroup + item % rowsPerGroup;
    int share = item / rowsPerGroup;
#endif
    REAL sum = 0;
    if (row < rows) {
        size_t first = chunkStart[row / C] + row % C + (size_t) share * C;
        sum = sum_entries(columns, values, x, first, (size_t) T * C, (rowLength[row] - share + T - 1) / T);
    }
#if T > 1
    sums[item] = sum;
    barrier(CLK_LOCAL_MEM_FENCE);
    if (share == 0) {
        for (int other = 1; other < T; other++) {
            sum += sums[item + other * rowsPerGroup];
        }
    }
#endif
    if (share == 0 && row < rows) {
        y[row] += sum;
    }
}
