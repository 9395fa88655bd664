/** The format {@code tiled}, for matrices whose columns are scattered too widely for the caches. */
@NullMarked
package spmvm.cpu.tiled;

import org.jspecify.annotations.NullMarked;
