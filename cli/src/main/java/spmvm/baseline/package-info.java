/** Other libraries' products, run under the same conditions as ours. */
@NullMarked
package spmvm.baseline;

import org.jspecify.annotations.NullMarked;
