/** Runs a sweep on MPI ranks. All ranks take the same steps, and rank 0 alone speaks. */
@NullMarked
package spmvm.bench.distributed;

import org.jspecify.annotations.NullMarked;
