// Runs an export as a script says, and writes the results. usage: host MATRIX.BIN SCRIPT RESULTS
// A step of the script is a number of threads and an x, or a 0 and new values. All numbers are doubles.
#include <stdio.h>
#include <stdlib.h>
#ifdef _OPENMP
#include <omp.h>
#endif

#include "spmvm.h"

// Each array has exactly its size, so that the sanitizer sees a loop that leaves it.
static REAL *read_reals(FILE *script, long count) {
    REAL *reals = (REAL *) malloc((size_t) count * sizeof *reals);
    double next;
    for (long i = 0; i < count; i++) reals[i] = fread(&next, sizeof next, 1, script) == 1 ? (REAL) next : 0;
    return reals;
}

static void write_number(FILE *results, double number) {
    fwrite(&number, sizeof number, 1, results);
}

int main(int argc, char **argv) {
    spmvm_matrix *a = spmvm_open(argv[1]);
    if (!a || argc < 4) {
        printf("%s", spmvm_error());
        spmvm_close(a);
        return a ? 0 : 3;
    }
    long rows, columns, entries, bytes;
    spmvm_size(&rows, &columns, &entries, &bytes);
    FILE *script = fopen(argv[2], "rb"), *results = fopen(argv[3], "wb");
    for (double threads; bytes == sizeof(REAL) && fread(&threads, sizeof threads, 1, script) == 1;) {
        REAL *input = read_reals(script, threads == 0 ? entries : columns);
        REAL *y = (REAL *) malloc((size_t) rows * sizeof *y);
        if (threads == 0) {
            write_number(results, spmvm_set_values(a, input));
        } else {
#ifdef _OPENMP
            omp_set_num_threads((int) threads);
#endif
            for (long row = 0; row < rows; row++) y[row] = -77;
            spmvm_apply(a, input, y);
            for (long row = 0; row < rows; row++) write_number(results, y[row]);
        }
        free(input);
        free(y);
    }
    fclose(script);
    fclose(results);
    spmvm_close(a);
    return 0;
}
