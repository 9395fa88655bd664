/** Gets at the bytes of a matrix file: through archives and compression, and into one encoding. */
@NullMarked
package spmvm.input.stream;

import org.jspecify.annotations.NullMarked;
