/** Intel MKL behind the back-end interface, as the baseline to beat. */
@NullMarked
package spmvm.baseline;

import org.jspecify.annotations.NullMarked;
