// The plainest plug-in, to start your own from: spmvm bench a.mtx --plugin crs.c --baseline crs
#include <stdlib.h>

typedef struct {
    int rows;
    const int *row_start, *columns;
    const double *values;
} matrix;

void *spmvm_prepare(int rows, int cols, const int *row_start, const int *columns, const double *values, int threads) {
    matrix *a = malloc(sizeof *a);
    if (a) *a = (matrix) {rows, row_start, columns, values};
    return a;
}

void spmvm_multiply(void *state, const double *x, double *y) {
    const matrix a = *(matrix *) state;
#pragma omp parallel for schedule(static) firstprivate(a)
    for (int row = 0; row < a.rows; row++) {
        double sum = 0;
        for (int at = a.row_start[row]; at < a.row_start[row + 1]; at++) sum += a.values[at] * x[a.columns[at]];
        y[row] += sum;
    }
}

void spmvm_release(void *state) { free(state); }
