/** Writes documents: as files, and as a table for people. */
@NullMarked
package spmvm.output;

import org.jspecify.annotations.NullMarked;
