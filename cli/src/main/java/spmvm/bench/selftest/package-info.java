/** Checks the kernels and the measuring on the hardware at hand. */
@NullMarked
package spmvm.bench.selftest;

import org.jspecify.annotations.NullMarked;
