// Eigen's row-major product, which runs on OpenMP's threads. Debian: libeigen3-dev.
//   CXXFLAGS=-I/usr/include/eigen3 spmvm bench a.mtx --plugin eigen.cpp
#define EIGEN_NO_DEBUG
#if __has_include(<Eigen/SparseCore>)
#include <Eigen/SparseCore>
#else
#include <eigen3/Eigen/SparseCore>
#endif

using Matrix = Eigen::Map<const Eigen::SparseMatrix<double, Eigen::RowMajor, int>>;

extern "C" {

const char *spmvm_name() { return "Eigen"; }

void *spmvm_prepare(int rows, int cols, const int *row_start, const int *columns, const double *values, int threads) {
    Eigen::setNbThreads(threads);
    return new Matrix(rows, cols, row_start[rows], row_start, columns, values);
}

void spmvm_multiply(void *state, const double *x, double *y) {
    const Matrix &a = *static_cast<Matrix *>(state);
    Eigen::Map<Eigen::VectorXd>(y, a.rows()).noalias() += a * Eigen::Map<const Eigen::VectorXd>(x, a.cols());
}

void spmvm_release(void *state) { delete static_cast<Matrix *>(state); }
}
