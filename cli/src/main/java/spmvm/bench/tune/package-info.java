/** Finds the fastest configuration for a matrix within a time budget. */
@NullMarked
package spmvm.bench.tune;

import org.jspecify.annotations.NullMarked;
