/** Warm-up, timing, statistics and verification. */
@NullMarked
package spmvm.measure;

import org.jspecify.annotations.NullMarked;
