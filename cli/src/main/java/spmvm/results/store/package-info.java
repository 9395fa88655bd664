/** Keeps result files and their journals, and reads those of any version. */
@NullMarked
package spmvm.results.store;

import org.jspecify.annotations.NullMarked;
