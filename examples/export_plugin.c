// Lets spmvm verify and time an export, as your compiler builds it:
//   spmvm tune a.mtx --export fast
//   SPMVM_MATRIX=fast/matrix.bin SPMVM_CFLAGS='-O2 -I fast' spmvm bench a.mtx --end-to-end --format none --plugin export_plugin.c
#include "spmvm.c"

static real *product;

void *spmvm_prepare(int rows, int cols, const int *row_start, const int *columns, const SPMVM_REAL *values, int threads) {
    (void) columns, (void) values, (void) threads;
    if (rows != ROWS || cols != COLUMNS || row_start[rows] != ENTRIES || sizeof(SPMVM_REAL) != sizeof(real)) return NULL;
    product = malloc(sizeof(real) * (ROWS + 1));
    spmvm_matrix *a = product ? spmvm_open(getenv("SPMVM_MATRIX")) : NULL;
    if (!a) puts(spmvm_error());
    return a;
}

void spmvm_overwrite(void *state, const real *x, real *y) {
    spmvm_apply(state, x, y);
}

void spmvm_multiply(void *state, const real *x, real *y) {
    spmvm_apply(state, x, product);
    for (long row = 0; row < ROWS; row++) y[row] += product[row];
}

void spmvm_release(void *state) {
    spmvm_close(state);
    free(product);
}
