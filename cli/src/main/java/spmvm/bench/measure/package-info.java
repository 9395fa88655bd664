/** Warm-up, timing, statistics and verification. */
@NullMarked
package spmvm.bench.measure;

import org.jspecify.annotations.NullMarked;
