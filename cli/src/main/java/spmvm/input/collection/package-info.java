/** Downloads from the SuiteSparse Matrix Collection. */
@NullMarked
package spmvm.input.collection;

import org.jspecify.annotations.NullMarked;
