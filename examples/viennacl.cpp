// The fastest of ViennaCL's CSR, sliced ELL and hybrid formats. Debian: libviennacl-dev. It runs on OpenMP, or on OpenCL:
//   CXXFLAGS=-DVIENNACL_WITH_OPENCL LDFLAGS=-lOpenCL spmvm bench a.mtx --plugin viennacl.cpp
// x and y lie in the host's memory. A CPU device uses them in place, while a GPU's time includes their transfer.
#define NDEBUG
#define CL_TARGET_OPENCL_VERSION 120
#ifndef VIENNACL_WITH_OPENCL
#define VIENNACL_WITH_OPENMP
#endif
#include <chrono>
#include <functional>
#include <memory>
#include <viennacl/compressed_matrix.hpp>
#include <viennacl/hyb_matrix.hpp>
#include <viennacl/linalg/prod.hpp>
#include <viennacl/sliced_ell_matrix.hpp>

namespace {
using Vector = viennacl::vector_base<double>;
using Rows = viennacl::tools::const_sparse_matrix_adapter<double, unsigned>;
using Product = std::function<void(const Vector &, Vector &)>;

std::string name = "ViennaCL";

struct State {
    size_t rows, cols;
    Product product;
};

template <typename Matrix> Product converted(const Rows &rows) {
    auto a = std::make_shared<Matrix>();
    viennacl::copy(rows, *a);
    return [a](const Vector &x, Vector &y) { y += viennacl::linalg::prod(*a, x); };
}

double shortest_seconds(const Product &product, const Vector &x, Vector &y) {
    double shortest = 1e9;
    for (int trial = 0; trial < 8; trial++) {
        auto start = std::chrono::steady_clock::now();
        product(x, y);
        viennacl::backend::finish();
        shortest = std::min(shortest, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    return shortest;
}
} // namespace

extern "C" {

const char *spmvm_name() { return name.c_str(); }

void *spmvm_prepare(int rows, int cols, const int *row_start, const int *columns, const double *values, int) {
    if (row_start[rows] == 0) return nullptr;
    std::vector<std::map<unsigned, double>> entries(rows);
    for (int row = 0; row < rows; row++) {
        for (int at = row_start[row]; at < row_start[row + 1]; at++) entries[row][columns[at]] = values[at];
    }
    Rows source(entries, rows, cols);
    viennacl::vector<double> x = viennacl::scalar_vector<double>(cols, 1), y(rows);
    auto state = new State{size_t(rows), size_t(cols), nullptr};
    double best = 1e9;
    auto race = [&](const char *format, Product product) {
        double seconds = shortest_seconds(product, x, y);
        if (seconds < best) best = seconds, state->product = product, name = std::string("ViennaCL ") + format;
    };
    race("CSR", converted<viennacl::compressed_matrix<double>>(source));
    race("sliced ELL", converted<viennacl::sliced_ell_matrix<double>>(source));
    race("hybrid", converted<viennacl::hyb_matrix<double>>(source));
    return state;
}

void spmvm_multiply(void *opaque, const double *x, double *y) {
    const State &state = *static_cast<State *>(opaque);
#ifdef VIENNACL_WITH_OPENCL
    auto &context = viennacl::ocl::current_context();
    auto wrap = [&](const double *host, size_t count) {
        return clCreateBuffer(context.handle().get(), CL_MEM_USE_HOST_PTR, count * sizeof(double), const_cast<double *>(host), nullptr);
    };
    cl_mem device_x = wrap(x, state.cols), device_y = wrap(y, state.rows);
    Vector result(device_y, state.rows);
    state.product(Vector(device_x, state.cols), result);
    clEnqueueReadBuffer(context.get_queue().handle().get(), device_y, CL_TRUE, 0, state.rows * sizeof(double), y, 0, nullptr, nullptr);
    clReleaseMemObject(device_x);
    clReleaseMemObject(device_y);
#else
    Vector result(y, viennacl::MAIN_MEMORY, state.rows);
    state.product(Vector(const_cast<double *>(x), viennacl::MAIN_MEMORY, state.cols), result);
#endif
}

void spmvm_release(void *state) { delete static_cast<State *>(state); }
}
