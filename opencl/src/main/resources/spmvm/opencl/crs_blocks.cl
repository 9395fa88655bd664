// A work-group for each block, which is four ints: its place in y, its rows, and its first and end entries. A block of
// one row may be a piece of it. Several rows pass through local memory, so that all loads of the matrix coalesce.
__kernel void crs_blocks(int count, INDICES blocks, INDICES rowStart, INDICES columns, VALUES values, FACTORS x,
                         RESULT y, __local REAL* products, __local REAL* sums) {
    int item = get_local_id(0);
    int size = get_local_size(0);
    int4 block = get_group_id(0) < count ? vload4(get_group_id(0), blocks) : (int4) (0, 0, 0, 0);
    int rows = block.s1;
    int entries = block.s3 - block.s2;
    int perRow = 1 << (31 - clz(size / max(rows, 1)));
    int row = item / perRow;
    int share = item % perRow;
    REAL sum = 0;
    if (rows == 1) {
        sum = sum_entries(columns, values, x, (size_t) block.s2 + item, size, (entries - item + size - 1) / size);
    } else {
#pragma unroll 4
        for (int at = item; at < entries; at += size) {
            products[at] = values[block.s2 + at] * x[columns[block.s2 + at]];
        }
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    if (rows > 1 && row < rows) {
        int end = rowStart[block.s0 + row + 1] - block.s2;
        for (int at = rowStart[block.s0 + row] - block.s2 + share; at < end; at += perRow) {
            sum += products[at];
        }
    }
    sum = sum_items(sums, sum, share, perRow, 1);
    if (share == 0 && row < rows) {
        y[block.s0 + row] += sum;
    }
}
