/** Other libraries' products, run under the same conditions as ours. */
@NullMarked
package spmvm.bench.baseline;

import org.jspecify.annotations.NullMarked;
