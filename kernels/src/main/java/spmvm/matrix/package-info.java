/** Sparse matrix storage formats, permutations and row statistics. */
@NullMarked
package spmvm.matrix;

import org.jspecify.annotations.NullMarked;
