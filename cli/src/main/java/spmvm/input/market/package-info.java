/** Matrix Market files, plain or in archives. */
@NullMarked
package spmvm.input.market;

import org.jspecify.annotations.NullMarked;
