/** The matrix files of SciPy, PETSc, MATLAB, Octave, Harwell-Boeing and DLMC. */
@NullMarked
package spmvm.input.foreign;

import org.jspecify.annotations.NullMarked;
