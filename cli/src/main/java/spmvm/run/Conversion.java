package spmvm.run;

import spmvm.matrix.SparseMatrix;

/** A matrix in a layout, and the time that it took to get there from CRS. */
public record Conversion(Layout layout, SparseMatrix matrix, double seconds) {}
