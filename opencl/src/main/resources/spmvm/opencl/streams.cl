// The bandwidth benchmarks. Each group walks a stretch of its own: coalesced on a GPU, and in order on a CPU, where a
// group is one work-item.

// No sum is negative, so nothing is written, but the compiler must still load everything. With more groups than
// stretches, the later ones pass over the data again.
__kernel void stream_read(int quarter, int stretches, __global const VECTOR* data, __global VECTOR* sums) {
    __global const VECTOR* own = data + get_group_id(0) % stretches * 4 * quarter;
    VECTOR sum = 0;
    for (int i = get_local_id(0); i < quarter; i += get_local_size(0)) {
        sum += (own[i] + own[i + quarter]) + (own[i + 2 * quarter] + own[i + 3 * quarter]);
    }
    if (any(sum < 0)) {
        *sums = sum;
    }
}

__kernel void stream_copy(int share, __global VECTOR* data) {
    __global VECTOR* own = data + get_group_id(0) * 2 * share;
    for (int i = get_local_id(0); i < share; i += get_local_size(0)) {
        own[share + i] = own[i];
    }
}
