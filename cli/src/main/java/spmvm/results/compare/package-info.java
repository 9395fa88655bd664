/** The regression check between two result files. */
@NullMarked
package spmvm.results.compare;

import org.jspecify.annotations.NullMarked;
