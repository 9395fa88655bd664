// A work-group for each piece of a wide strip. Neighbouring items take neighbouring rows, and stop at their true lengths.
typedef struct {
    int firstRow, rows, firstEntry, firstSlot, itemsPerRow, firstTarget, targetsApart, unused;
} Piece;

__kernel void sell_split(__global const Piece* pieces, INDICES rowLength, INDICES columns, VALUES values, FACTORS x,
                         RESULT y, __local REAL* sums) {
    __global const Piece* piece = pieces + get_group_id(0);
    int perRow = piece->itemsPerRow;
    int lanes = get_local_size(0) / perRow;
    int lane = get_local_id(0) % lanes;
    int share = get_local_id(0) / lanes;
    int left = lane < piece->rows ? rowLength[piece->firstRow + lane] - piece->firstSlot : 0;
    size_t first = piece->firstEntry + lane + ((size_t) piece->firstSlot + share) * C;
    int count = min(SLOTS_PER_ITEM, (left - share + perRow - 1) / perRow);
    REAL sum = sum_items(sums, sum_entries(columns, values, x, first, (size_t) perRow * C, count), share, perRow, lanes);
    if (share == 0 && left > 0) {
        y[piece->firstTarget + lane * piece->targetsApart] += sum;
    }
}
