/** The OpenCL 1.2 back end. Its kernels are the {@code .cl} resources of this package. */
@NullMarked
package spmvm.opencl;

import org.jspecify.annotations.NullMarked;
