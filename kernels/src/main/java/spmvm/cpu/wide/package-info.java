/** Products in which a row of X holds several real numbers: several vectors, complex values, or both. */
@NullMarked
package spmvm.cpu.wide;

import org.jspecify.annotations.NullMarked;
