/** The JSON configuration, and the reading of result files of any version. */
@NullMarked
package spmvm.json;

import org.jspecify.annotations.NullMarked;
