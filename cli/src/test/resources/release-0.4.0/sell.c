// The paper's SELL-C-sigma in plain C. Only the rows are permuted, so x and y keep their order.
// spmvm bench a.mtx --format none --plugin sell.c --define C=8,32 --define SIGMA=1,256 --baseline sell --backend native
#include <stdlib.h>

#ifndef C
#define C 32
#endif
#ifndef SIGMA
#define SIGMA 256
#endif

typedef SPMVM_REAL real;

typedef struct {
    int length, original;
} row;

typedef struct {
    int rows, chunks;
    row *sorted;
    size_t *chunk_start;
    int *columns;
    real *values;
} matrix;

static int longer_first(const void *one, const void *other) {
    const row *left = one, *right = other;
    return left->length != right->length ? right->length - left->length : left->original - right->original;
}

void *spmvm_prepare(int rows, int cols, const int *row_start, const int *columns, const real *values, int threads) {
    matrix *a = malloc(sizeof *a);
    a->rows = rows;
    a->chunks = (rows + C - 1) / C;
    a->sorted = calloc((size_t) a->chunks * C + 1, sizeof(row));
    for (int i = 0; i < rows; i++) a->sorted[i] = (row) {row_start[i + 1] - row_start[i], i};
    for (long first = 0; first < rows; first += SIGMA) {
        qsort(a->sorted + first, rows - first < SIGMA ? rows - first : SIGMA, sizeof(row), longer_first);
    }

    a->chunk_start = calloc(a->chunks + 1, sizeof(size_t));
    for (int chunk = 0; chunk < a->chunks; chunk++) {
        size_t longest = 0;
        for (int i = chunk * C; i < chunk * C + C; i++) {
            if (a->sorted[i].length > longest) longest = a->sorted[i].length;
        }
        a->chunk_start[chunk + 1] = a->chunk_start[chunk] + C * longest;
    }

    // Padding has the value 0 and the column 0. Each thread first touches the chunks that it will multiply.
    a->columns = calloc(a->chunk_start[a->chunks] + 1, sizeof(int));
    a->values = calloc(a->chunk_start[a->chunks] + 1, sizeof(real));
    if (!a->columns || !a->values) return NULL;
#pragma omp parallel for schedule(static)
    for (int i = 0; i < rows; i++) {
        for (size_t j = 0; j < a->sorted[i].length; j++) {
            size_t at = a->chunk_start[i / C] + j * C + i % C;
            a->columns[at] = columns[row_start[a->sorted[i].original] + j];
            a->values[at] = values[row_start[a->sorted[i].original] + j];
        }
    }
    return a;
}

void spmvm_multiply(void *state, const real *x, real *y) {
    const matrix a = *(matrix *) state;
#pragma omp parallel for schedule(static) firstprivate(a)
    for (int chunk = 0; chunk < a.chunks; chunk++) {
        real sums[C] = {0};
        for (size_t at = a.chunk_start[chunk]; at < a.chunk_start[chunk + 1]; at += C) {
#pragma omp simd
            for (int lane = 0; lane < C; lane++) sums[lane] += a.values[at + lane] * x[a.columns[at + lane]];
        }
        for (int i = chunk * C; i < chunk * C + C && i < a.rows; i++) y[a.sorted[i].original] += sums[i % C];
    }
}

long long spmvm_bytes(void *state) {
    const matrix *a = state;
    return a->chunk_start[a->chunks] * (sizeof(int) + sizeof(real)) + a->rows * sizeof(row);
}

void spmvm_release(void *state) {
    matrix *a = state;
    free(a->sorted);
    free(a->chunk_start);
    free(a->columns);
    free(a->values);
    free(a);
}
