/** Finds the fastest configuration for a matrix within a time budget. */
@NullMarked
package spmvm.tune;

import org.jspecify.annotations.NullMarked;
