/** The regression check between two result files. */
@NullMarked
package spmvm.compare;

import org.jspecify.annotations.NullMarked;
