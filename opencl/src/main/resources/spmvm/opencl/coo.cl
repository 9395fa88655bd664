// The coordinate part of HYB, with one work-item for each entry. OpenCL 1.2 has no floating-point atomics, so each group
// sums its rows' segments, and leaves the last one, which may go on in the next group, to a second launch.
#define NO_ROW (-1)

__kernel void coo_segments(int count, INDICES rows, INDICES columns, VALUES values, VALUES x, RESULT y,
                           __global int* restrict carriedRows, RESULT carriedSums,
                           __local int* groupRows, __local REAL* sums) {
    size_t entry = get_global_id(0);
    int item = get_local_id(0);
    int size = get_local_size(0);
    int row = entry < count ? rows[entry] : NO_ROW;
    REAL sum = entry < count ? values[entry] * x[columns[entry]] : 0;
    groupRows[item] = row;
    for (int distance = 1; distance < size; distance *= 2) {
        sums[item] = sum;
        barrier(CLK_LOCAL_MEM_FENCE);
        if (item >= distance && groupRows[item - distance] == row) {
            sum += sums[item - distance];
        }
        barrier(CLK_LOCAL_MEM_FENCE);
    }
    if (item == size - 1) {
        carriedRows[get_group_id(0)] = row;
        carriedSums[get_group_id(0)] = sum;
    } else if (groupRows[item + 1] != row) {
        y[row] += sum;
    }
}

// The first of the groups that carry a row adds up all of them.
__kernel void coo_carries(int groups, INDICES carriedRows, VALUES carriedSums, RESULT y) {
    int group = get_global_id(0);
    if (group >= groups) {
        return;
    }
    int row = carriedRows[group];
    if (row != NO_ROW && (group == 0 || carriedRows[group - 1] != row)) {
        REAL sum = 0;
        for (; group < groups && carriedRows[group] == row; group++) {
            sum += carriedSums[group];
        }
        y[row] += sum;
    }
}
