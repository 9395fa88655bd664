// cuSPARSE as a plug-in. It tries each of the library's forms of the product, and keeps the fastest.
// It calls CUDA's driver and not its runtime, so that the C compiler is enough to build it.
#include <cuda.h>
#include <cusparse.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef SPMVM_REAL real;

#define REAL_TYPE (sizeof(real) == sizeof(double) ? CUDA_R_64F : CUDA_R_32F)
#define AS_IT_IS CUSPARSE_OPERATION_NON_TRANSPOSE
#define HAS_SLICED_ELL (CUSPARSE_VERSION >= 12100)
#define HAS_SPMV_PREPROCESS (CUSPARSE_VERSION >= 12300)

// These names came with an update of CUDA 11.2, which has the same version as the first.
#if CUDA_VERSION < 11030
#define CUSPARSE_SPMV_CSR_ALG1 CUSPARSE_CSRMV_ALG1
#define CUSPARSE_SPMV_CSR_ALG2 CUSPARSE_CSRMV_ALG2
#endif

enum { SLICE = 32, TRIAL_ROUNDS = 5, TRIAL_PRODUCTS = 10 };

typedef struct {
    int rows, cols;
    const int *row_start, *columns;
    const real *values;
} host_matrix;

typedef struct {
    const char *name;
    int algorithm;
    int sigma; // The rows in a sorting window of sliced ELL, or 0 for CSR.
} method;

static const method METHODS[] = {
#if SPMVM_VECTORS > 1
    {"cusparseSpMM-csr-alg1", CUSPARSE_SPMM_CSR_ALG1, 0},
    {"cusparseSpMM-csr-alg2", CUSPARSE_SPMM_CSR_ALG2, 0},
    {"cusparseSpMM-csr-alg3", CUSPARSE_SPMM_CSR_ALG3, 0},
#else
    {"cusparseSpMV-csr-alg1", CUSPARSE_SPMV_CSR_ALG1, 0},
    {"cusparseSpMV-csr-alg2", CUSPARSE_SPMV_CSR_ALG2, 0},
#if HAS_SLICED_ELL
    {"cusparseSpMV-sell-32-1", CUSPARSE_SPMV_SELL_ALG1, 1},
    {"cusparseSpMV-sell-32-2048", CUSPARSE_SPMV_SELL_ALG1, 2048},
#endif
#endif
};

// cuSPARSE ties a preprocessed matrix to one buffer, so each method has descriptors and arrays of its own.
typedef struct {
    method how;
    size_t rows, cols;
    long long bytes;
    int *original_row; // For each stored row. NULL for CSR, which keeps their order.
    CUdeviceptr starts, columns, values, x, y, buffer;
    cusparseSpMatDescr_t a;
#if SPMVM_VECTORS > 1
    cusparseDnMatDescr_t dense_x, dense_y;
#else
    cusparseDnVecDescr_t dense_x, dense_y;
#endif
} product;

static const real ONE = 1;
static cusparseHandle_t handle;
static char device_name[320];
static const char *chosen_name = "cusparse";

// In both libraries, 0 is success.
static void require(int status, const char *call) {
    if (status != 0) {
        fprintf(stderr, "%s failed with status %d\n", call, status);
        exit(1);
    }
}

#define REQUIRE(call) require(call, #call)

// cuSPARSE works in the device's primary context.
const char *spmvm_unavailable(void) {
    static char reason[96];
    int count = 0;
    CUdevice device;
    CUcontext context;
    int status = cuInit(0);
    if (status != CUDA_SUCCESS || cuDeviceGetCount(&count) != CUDA_SUCCESS || count == 0) {
        snprintf(reason, sizeof reason, "there is no GPU that CUDA can use (cuInit gave status %d)", status);
        return reason;
    }
    if (cuDeviceGet(&device, 0) || cuDeviceGetName(device_name, 256, device) || cuDevicePrimaryCtxRetain(&context, device)
            || cuCtxSetCurrent(context) || cusparseCreate(&handle)) {
        return "the GPU cannot be opened; is it in exclusive mode, or its driver older than this CUDA?";
    }
    // Among several GPUs of one kind, a name does not show whether OpenCL has chosen the same.
    if (count > 1) sprintf(device_name + strlen(device_name), " (the first of %d GPUs)", count);
    return NULL;
}

static int upload(CUdeviceptr *target, const void *source, size_t bytes) {
    return cuMemAlloc(target, bytes + 1) || (source ? cuMemcpyHtoD(*target, source, bytes) : cuMemsetD8(*target, 0, bytes));
}

static int upload_arrays(product *p, const int *starts, size_t count, const int *columns, const real *values) {
    size_t entries = starts[count];
    p->bytes = (count + 1) * sizeof(int) + entries * (sizeof(int) + sizeof(real));
    return upload(&p->starts, starts, (count + 1) * sizeof(int)) || upload(&p->columns, columns, entries * sizeof(int))
            || upload(&p->values, values, entries * sizeof(real));
}

static int make_csr(product *p, const host_matrix *m) {
    return upload_arrays(p, m->row_start, m->rows, m->columns, m->values)
            || cusparseCreateCsr(&p->a, m->rows, m->cols, m->row_start[m->rows], (void *) p->starts, (void *) p->columns,
                    (void *) p->values, CUSPARSE_INDEX_32I, CUSPARSE_INDEX_32I, CUSPARSE_INDEX_BASE_ZERO, REAL_TYPE);
}

#if HAS_SLICED_ELL
static const int *sorted_starts;

static int length_of(int row) { return sorted_starts[row + 1] - sorted_starts[row]; }

static int longer_first(const void *one, const void *other) {
    int left = *(const int *) one, right = *(const int *) other;
    return length_of(left) != length_of(right) ? length_of(right) - length_of(left) : left - right;
}

// Returns 0 if the padding would outweigh the entries, or overflow the indices.
static int cut_slices(const product *p, const host_matrix *m, int *starts) {
    long long entries = 0, most = 2LL * m->row_start[m->rows] + SLICE * SLICE;
    for (int row = 0, longest = 0; row < m->rows; row++) {
        if (length_of(p->original_row[row]) > longest) longest = length_of(p->original_row[row]);
        if (row % SLICE == SLICE - 1 || row == m->rows - 1) {
            entries += (long long) SLICE * longest;
            if (entries > most || entries > INT_MAX) return 0;
            starts[row / SLICE + 1] = (int) entries;
            longest = 0;
        }
    }
    return 1;
}

// A slice is stored column by column, and its padding has the column -1.
static int make_sliced_ell(product *p, const host_matrix *m) {
    int slices = (m->rows + SLICE - 1) / SLICE, sigma = p->how.sigma;
    int *starts = calloc(slices + 1, sizeof(int));
    p->original_row = malloc((m->rows + 1) * sizeof(int));
    sorted_starts = m->row_start;
    for (int row = 0; row < m->rows; row++) p->original_row[row] = row;
    for (int first = 0; first < m->rows; first += sigma) {
        qsort(p->original_row + first, m->rows - first < sigma ? m->rows - first : sigma, sizeof(int), longer_first);
    }
    int fits = cut_slices(p, m, starts);
    size_t entries = starts[slices];
    int *columns = malloc((entries + 1) * sizeof(int));
    real *values = calloc(entries + 1, sizeof(real));
    int failed = !fits || !columns || !values;
    if (!failed) {
        memset(columns, -1, entries * sizeof(int));
        for (int row = 0; row < m->rows; row++) {
            size_t at = starts[row / SLICE] + row % SLICE;
            for (int entry = m->row_start[p->original_row[row]]; entry < m->row_start[p->original_row[row] + 1]; entry++, at += SLICE) {
                columns[at] = m->columns[entry];
                values[at] = m->values[entry];
            }
        }
        failed = upload_arrays(p, starts, slices, columns, values)
                || cusparseCreateSlicedEll(&p->a, m->rows, m->cols, m->row_start[m->rows], entries, SLICE, (void *) p->starts,
                        (void *) p->columns, (void *) p->values, CUSPARSE_INDEX_32I, CUSPARSE_INDEX_32I,
                        CUSPARSE_INDEX_BASE_ZERO, REAL_TYPE);
    }
    free(starts);
    free(columns);
    free(values);
    return failed;
}
#else
#define make_sliced_ell(p, m) 1
#endif

#if SPMVM_VECTORS > 1
#define OPERANDS(p) handle, AS_IT_IS, AS_IT_IS, &ONE, p->a, p->dense_x, &ONE, p->dense_y, REAL_TYPE, p->how.algorithm
#define describe_dense(target, rows, array) \
    cusparseCreateDnMat(target, rows, SPMVM_VECTORS, SPMVM_VECTORS, (void *) array, REAL_TYPE, CUSPARSE_ORDER_ROW)
#define destroy_dense cusparseDestroyDnMat
#define size_buffer(p, bytes) cusparseSpMM_bufferSize(OPERANDS(p), bytes)
#define preprocess(p) cusparseSpMM_preprocess(OPERANDS(p), (void *) p->buffer)
#define multiply(p) cusparseSpMM(OPERANDS(p), (void *) p->buffer)
#else
#define OPERANDS(p) handle, AS_IT_IS, &ONE, p->a, p->dense_x, &ONE, p->dense_y, REAL_TYPE, p->how.algorithm
#define describe_dense(target, rows, array) cusparseCreateDnVec(target, rows, (void *) array, REAL_TYPE)
#define destroy_dense cusparseDestroyDnVec
#define size_buffer(p, bytes) cusparseSpMV_bufferSize(OPERANDS(p), bytes)
#if HAS_SPMV_PREPROCESS
#define preprocess(p) cusparseSpMV_preprocess(OPERANDS(p), (void *) p->buffer)
#else
#define preprocess(p) 0
#endif
#define multiply(p) cusparseSpMV(OPERANDS(p), (void *) p->buffer)
#endif

static size_t bytes_of(size_t rows) { return rows * SPMVM_VECTORS * sizeof(real); }

void spmvm_release(void *state) {
    product *p = state;
    if (p->a) cusparseDestroySpMat(p->a);
    if (p->dense_x) destroy_dense(p->dense_x);
    if (p->dense_y) destroy_dense(p->dense_y);
    CUdeviceptr arrays[] = {p->starts, p->columns, p->values, p->x, p->y, p->buffer};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
        if (arrays[i]) cuMemFree(arrays[i]);
    }
    free(p->original_row);
    free(p);
}

// Returns NULL for a method that this version does not have, or that does not fit the device.
static product *make(method how, const host_matrix *m) {
    product *p = calloc(1, sizeof *p);
    *p = (product) {.how = how, .rows = m->rows, .cols = m->cols};
    size_t buffer_bytes = 0;
    int failed = (how.sigma ? make_sliced_ell(p, m) : make_csr(p, m)) || upload(&p->x, NULL, bytes_of(p->cols))
            || upload(&p->y, NULL, bytes_of(p->rows)) || describe_dense(&p->dense_x, m->cols, p->x)
            || describe_dense(&p->dense_y, m->rows, p->y) || size_buffer(p, &buffer_bytes)
            || upload(&p->buffer, NULL, buffer_bytes);
    if (!failed) {
        // Not every method has a preprocessing, and the product works without it.
        int status = preprocess(p);
        failed = (status != 0 && status != CUSPARSE_STATUS_NOT_SUPPORTED) || multiply(p) || cuCtxSynchronize();
    }
    if (failed) spmvm_release(p);
    return failed ? NULL : p;
}

void spmvm_run(void *state, int products) {
    product *p = state;
    for (int i = 0; i < products; i++) REQUIRE(multiply(p));
    REQUIRE(cuCtxSynchronize());
}

static double best_seconds(product *p) {
    double best = 1e300;
    for (int round = 0; round < TRIAL_ROUNDS; round++) {
        struct timespec start, end;
        clock_gettime(CLOCK_MONOTONIC, &start);
        spmvm_run(p, TRIAL_PRODUCTS);
        clock_gettime(CLOCK_MONOTONIC, &end);
        double seconds = (end.tv_sec - start.tv_sec) + 1e-9 * (end.tv_nsec - start.tv_nsec);
        if (seconds < best) best = seconds;
    }
    return best;
}

// Only one method is on the device at a time, so that a matrix may fill it.
void *spmvm_prepare(int rows, int cols, const int *row_start, const int *columns, const real *values, int threads) {
    host_matrix m = {rows, cols, row_start, columns, values};
    const method *fastest = NULL;
    double least = 1e300;
    for (size_t i = 0; i < sizeof METHODS / sizeof *METHODS; i++) {
        product *p = make(METHODS[i], &m);
        if (!p) continue;
        double seconds = best_seconds(p);
        if (seconds < least) {
            least = seconds;
            fastest = &METHODS[i];
        }
        spmvm_release(p);
    }
    if (!fastest) {
        fprintf(stderr, "cuSPARSE refuses the matrix, or the GPU's memory is too small for it\n");
        return NULL;
    }
    chosen_name = fastest->name;
    return make(*fastest, &m);
}

void spmvm_set_vectors(void *state, const real *x, const real *y) {
    product *p = state;
    real *stored = p->original_row ? malloc(bytes_of(p->rows + 1)) : NULL;
    for (size_t row = 0; stored && row < p->rows; row++) stored[row] = y[p->original_row[row]];
    REQUIRE(cuMemcpyHtoD(p->x, x, bytes_of(p->cols)));
    REQUIRE(cuMemcpyHtoD(p->y, stored ? stored : y, bytes_of(p->rows)));
    // A copy from pageable memory may return before it has arrived.
    REQUIRE(cuCtxSynchronize());
    free(stored);
}

void spmvm_get_y(void *state, real *y) {
    product *p = state;
    real *stored = p->original_row ? malloc(bytes_of(p->rows + 1)) : NULL;
    REQUIRE(cuMemcpyDtoH(stored ? stored : y, p->y, bytes_of(p->rows)));
    for (size_t row = 0; stored && row < p->rows; row++) y[p->original_row[row]] = stored[row];
    free(stored);
}

const char *spmvm_name(void) { return chosen_name; }

const char *spmvm_device(void *state) { return device_name; }

long long spmvm_bytes(void *state) { return ((product *) state)->bytes; }
