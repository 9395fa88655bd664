// One work-item for each row. Neighbouring items read far apart, so a GPU cannot coalesce their loads.
__kernel void crs_row(int rows, INDICES rowStart, INDICES columns, VALUES values, VALUES x, RESULT y) {
    size_t row = get_global_id(0);
    if (row < rows) {
        REAL sum = 0;
        for (int entry = rowStart[row], end = rowStart[row + 1]; entry < end; entry++) {
            sum += values[entry] * x[columns[entry]];
        }
        y[row] += sum;
    }
}

// One work-group for each row. The group's size is a power of two.
__kernel void crs_group(int rows, INDICES rowStart, INDICES columns, VALUES values, VALUES x, RESULT y,
                        __local REAL* sums) {
    int row = get_group_id(0);
    int item = get_local_id(0);
    int size = get_local_size(0);
    REAL sum = 0;
    if (row < rows) {
        for (int entry = rowStart[row] + item, end = rowStart[row + 1]; entry < end; entry += size) {
            sum += values[entry] * x[columns[entry]];
        }
    }
    sums[item] = sum;
    for (int distance = size / 2; distance > 0; distance /= 2) {
        barrier(CLK_LOCAL_MEM_FENCE);
        if (item < distance) {
            sums[item] += sums[item + distance];
        }
    }
    if (item == 0 && row < rows) {
        y[row] += sums[0];
    }
}
