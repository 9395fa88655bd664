// The coordinate part of HYB. A work-item sums a run of entries, which lie APART apart. Its first row may have begun in
// another item's run, and then has a place of its own.
__kernel void coo_runs(int entries, INDICES firstTargets, INDICES rows, INDICES columns, VALUES values, FACTORS x,
                       RESULT y) {
    size_t item = get_global_id(0);
    if (item * RUN >= entries) {
        return;
    }
    size_t at = item / APART * APART * RUN + item % APART;
    int row = rows[at];
    int target = firstTargets[item];
    REAL sum = 0;
    int left = min(RUN, entries - (int) (item * RUN));
#if APART == 1
    // A CPU mispredicts the end of each row once, and sums the row without looking at every entry's.
    for (size_t end = at + left; at < end; at += left, target = row = rows[min(at, end - 1)]) {
        for (left = 1; at + left + 8 <= end && rows[at + left + 7] == row; left += 8) {}
        for (; at + left < end && rows[at + left] == row; left++) {}
        y[target] += sum_entries(columns, values, x, at, 1, left);
    }
#else
#pragma unroll 4
    for (; left > 0; left--, at += APART) {
        REAL product = values[at] * x[columns[at]];
        if (rows[at] != row) {
            y[target] += sum;
            target = row = rows[at];
            sum = 0;
        }
        sum += product;
    }
    y[target] += sum;
#endif
}
