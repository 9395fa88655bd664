/** Runs configurations on matrices and turns them into records. */
@NullMarked
package spmvm.run;

import org.jspecify.annotations.NullMarked;
