/** A product whose rows are split among MPI ranks. It calls the MPICH ABI, which Intel MPI and MVAPICH share. */
@NullMarked
package spmvm.mpi;

import org.jspecify.annotations.NullMarked;
