// CRS on an NVIDIA GPU, with LANES threads for each row:
// spmvm bench a.mtx --format none --plugin crs.cu --define LANES=2..32 --baseline cusparse
#include <cstdio>
#include <cstdlib>

#ifndef LANES
#define LANES 8
#endif

typedef SPMVM_REAL real;

struct matrix {
    int rows, cols;
    int *row_start, *columns;
    real *values, *x, *y;
};

static void require(cudaError_t status) {
    if (status != cudaSuccess) {
        fprintf(stderr, "%s\n", cudaGetErrorString(status));
        exit(1);
    }
}

template <class T> static T *on_device(const T *source, size_t count) {
    T *copy;
    require(cudaMalloc(&copy, (count + 1) * sizeof(T)));
    if (source) require(cudaMemcpy(copy, source, count * sizeof(T), cudaMemcpyHostToDevice));
    return copy;
}

__global__ void multiply(matrix a) {
    size_t thread = (size_t) blockIdx.x * blockDim.x + threadIdx.x, row = thread / LANES;
    real sum = 0;
    if (row < a.rows) {
        for (int at = a.row_start[row] + thread % LANES; at < a.row_start[row + 1]; at += LANES) sum += a.values[at] * a.x[a.columns[at]];
    }
    for (int step = LANES / 2; step > 0; step /= 2) sum += __shfl_down_sync(0xffffffff, sum, step, LANES);
    if (row < a.rows && thread % LANES == 0) a.y[row] += sum;
}

extern "C" {

const char *spmvm_unavailable(void) {
    int count;
    cudaError_t status = cudaGetDeviceCount(&count);
    return status == cudaSuccess ? NULL : cudaGetErrorString(status);
}

void *spmvm_prepare(int rows, int cols, const int *row_start, const int *columns, const real *values, int threads) {
    return new matrix{rows, cols, on_device(row_start, rows + 1), on_device(columns, row_start[rows]),
                      on_device(values, row_start[rows]), on_device<real>(NULL, cols), on_device<real>(NULL, rows)};
}

void spmvm_set_vectors(void *state, const real *x, const real *y) {
    matrix *a = (matrix *) state;
    require(cudaMemcpy(a->x, x, a->cols * sizeof(real), cudaMemcpyHostToDevice));
    require(cudaMemcpy(a->y, y, a->rows * sizeof(real), cudaMemcpyHostToDevice));
    require(cudaDeviceSynchronize());
}

void spmvm_run(void *state, int products) {
    matrix *a = (matrix *) state;
    for (int i = 0; i < products; i++) multiply<<<(size_t) a->rows * LANES / 256 + 1, 256>>>(*a);
    require(cudaGetLastError()); // A launch that fails says so only here.
    require(cudaDeviceSynchronize());
}

void spmvm_get_y(void *state, real *y) {
    matrix *a = (matrix *) state;
    require(cudaMemcpy(y, a->y, a->rows * sizeof(real), cudaMemcpyDeviceToHost));
}

const char *spmvm_device(void *state) {
    static cudaDeviceProp device;
    require(cudaGetDeviceProperties(&device, 0));
    return device.name;
}

void spmvm_release(void *state) {
    matrix *a = (matrix *) state;
    void *arrays[] = {a->row_start, a->columns, a->values, a->x, a->y};
    for (void *array : arrays) cudaFree(array);
    delete a;
}
}
