// Each sum is three ints: its target, its first piece and their count. The pieces are cleared for the next product.
__kernel void add_pieces(int count, INDICES sums, __global REAL* y) {
    size_t own = get_global_id(0);
    if (own < count) {
        __global REAL* pieces = y + sums[3 * own + 1];
        REAL sum = 0;
        for (int piece = 0, end = sums[3 * own + 2]; piece < end; piece++) {
            sum += pieces[piece];
            pieces[piece] = 0;
        }
        y[sums[3 * own]] += sum;
    }
}
