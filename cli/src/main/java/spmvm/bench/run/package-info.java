/** The one pipeline of a local run and of a run over MPI: convert, prepare, verify, time, analyse. */
@NullMarked
package spmvm.bench.run;

import org.jspecify.annotations.NullMarked;
