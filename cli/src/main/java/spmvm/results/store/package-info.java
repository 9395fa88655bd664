/** The JSON configuration, and the reading of result files of any version. */
@NullMarked
package spmvm.results.store;

import org.jspecify.annotations.NullMarked;
