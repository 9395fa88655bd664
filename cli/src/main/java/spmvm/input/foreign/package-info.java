/** The files of other programs than Matrix Market: SciPy, PETSc, MATLAB, Harwell-Boeing, DLMC and SNAP. */
@NullMarked
package spmvm.input.foreign;

import org.jspecify.annotations.NullMarked;
