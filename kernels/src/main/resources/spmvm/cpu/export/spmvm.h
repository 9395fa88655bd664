@ABOUT@
//
// Build it with
//     cc -O2 -march=native -fopenmp -c spmvm.c
// With -DSPMVM_PREFIX=mass_ the names become mass_open and so on, so that one program can hold several exports.
// This header may be included once for each prefix.

#ifdef SPMVM_PREFIX
#define SPMVM_JOIN(prefix, name) prefix##name
#define SPMVM_NAME(prefix, name) SPMVM_JOIN(prefix, name)
#define spmvm_matrix SPMVM_NAME(SPMVM_PREFIX, matrix)
#define spmvm_open SPMVM_NAME(SPMVM_PREFIX, open)
#define spmvm_error SPMVM_NAME(SPMVM_PREFIX, error)
#define spmvm_apply SPMVM_NAME(SPMVM_PREFIX, apply)
#define spmvm_set_values SPMVM_NAME(SPMVM_PREFIX, set_values)
#define spmvm_close SPMVM_NAME(SPMVM_PREFIX, close)
#define spmvm_size SPMVM_NAME(SPMVM_PREFIX, size)
#endif

#ifdef __cplusplus
extern "C" {
#endif

// A matrix with its work space. One thread at a time may use it.
typedef struct spmvm_matrix spmvm_matrix;

// Loads the matrix.bin that was exported with this code. Returns NULL if the file cannot be used.
spmvm_matrix *spmvm_open(const char *file);

// Why the calling thread's last call failed.
const char *spmvm_error(void);

// y = A x, in the numbering of the matrix's file. x and y must not overlap.
void spmvm_apply(spmvm_matrix *a, const @REAL@ *x, @REAL@ *y);

// Takes new values for the same pattern, in CSR order with ascending columns, and returns 0. It returns 1 and changes
// nothing if the export's values are fixed, or if it stores one triangle and the new ones are not symmetric and finite.
int spmvm_set_values(spmvm_matrix *a, const @REAL@ *values);

// Frees all that spmvm_open took. It does nothing for NULL.
void spmvm_close(spmvm_matrix *a);

// The size of the matrix, and the bytes of one of its values, for a host to check its own against.
void spmvm_size(long *rows, long *columns, long *entries, long *value_bytes);

#ifdef __cplusplus
}
#endif

#ifndef SPMVM_IMPLEMENTATION
#undef spmvm_matrix
#undef spmvm_open
#undef spmvm_error
#undef spmvm_apply
#undef spmvm_set_values
#undef spmvm_close
#undef spmvm_size
#endif
