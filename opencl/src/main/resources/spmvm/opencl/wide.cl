// CRS and SELL for K vectors, with real or complex values. A work-item sums PER_ITEM of a row's K elements: one on a
// GPU, so that neighbouring items read neighbouring elements of X, and all on a CPU, which vectorises along them.
#if COMPLEX
#define NUMBER JOIN(REAL, 2)
#define ENTRY NUMBER
#define TIMES(a, b) ((a).x * (b) + (a).y * (NUMBER)(-(b).y, (b).x))
#else
#define NUMBER REAL
#define ENTRY VALUE
#define TIMES(a, b) ((a) * (b))
#endif

// With a C above 0, the starts are those of SELL's chunks. CRS needs no lengths, and passes its starts again.
__kernel void wide_row(int rows, INDICES starts, INDICES rowLength, INDICES columns,
                       __global const ENTRY* restrict values, __global const NUMBER* restrict x,
                       __global NUMBER* restrict y) {
    size_t row = get_global_id(0) / (K / PER_ITEM);
    size_t first = get_global_id(0) % (K / PER_ITEM) * PER_ITEM;
    if (row >= rows) {
        return;
    }
#if C > 0
    size_t at = starts[row / C] + row % C;
    int length = rowLength[row];
    int step = C;
#else
    size_t at = starts[row];
    int length = starts[row + 1] - starts[row];
    int step = 1;
#endif
    NUMBER sums[PER_ITEM];
    for (int v = 0; v < PER_ITEM; v++) {
        sums[v] = 0;
    }
    for (int slot = 0; slot < length; slot++, at += step) {
        NUMBER value = values[at];
        __global const NUMBER* factors = x + (size_t) columns[at] * K + first;
#pragma unroll
        for (int v = 0; v < PER_ITEM; v++) {
            sums[v] += TIMES(value, factors[v]);
        }
    }
    for (int v = 0; v < PER_ITEM; v++) {
        y[row * K + first + v] += sums[v];
    }
}
