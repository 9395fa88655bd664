// SELL-C-sigma for CPUs and Xeon-Phi-class devices: one work-item for each chunk, which sums VECTORS vectors of LANES
// rows at once. LANES * VECTORS divides C.

#if LANES == 1
#define VECTOR REAL
#define LOAD(from) (*(from))
#define STORE(vector, to) (*(to) = (vector))
#else
#define VECTOR JOIN(REAL, LANES)
#define LOAD(from) JOIN(vload, LANES)(0, from)
#define STORE(vector, to) JOIN(vstore, LANES)(vector, 0, to)
#endif

// OpenCL C has no gather, so the elements are listed.
#define X1(at) x[columns[at]]
#define X2(at) X1(at), X1(at + 1)
#define X4(at) X2(at), X2(at + 2)
#define X8(at) X4(at), X4(at + 4)
#define X16(at) X8(at), X8(at + 8)
#define GATHER(at) (VECTOR)(JOIN(X, LANES)(at))

__kernel void sell_chunk(int chunks, INDICES chunkStart, INDICES columns, VALUES values, FACTORS x, RESULT y) {
    size_t chunk = get_global_id(0);
    if (chunk >= chunks) {
        return;
    }
    size_t end = chunkStart[chunk + 1];
    for (int lane = 0; lane < C; lane += LANES * VECTORS) {
        __global REAL* result = y + chunk * C + lane;
        VECTOR sums[VECTORS];
#pragma unroll
        for (int v = 0; v < VECTORS; v++) {
            sums[v] = 0;
        }
        for (size_t at = chunkStart[chunk] + lane; at < end; at += C) {
            PREFETCH_STREAM(values + at, LANES * VECTORS, LANES * VECTORS)
            PREFETCH_STREAM(columns + at, LANES * VECTORS, LANES * VECTORS)
#pragma unroll
            for (int v = 0; v < VECTORS; v++) {
                sums[v] += JOIN(convert_, VECTOR)(LOAD(values + at + v * LANES)) * GATHER(at + v * LANES);
            }
        }
#pragma unroll
        for (int v = 0; v < VECTORS; v++) {
            STORE(LOAD(result + v * LANES) + sums[v], result + v * LANES);
        }
    }
}
