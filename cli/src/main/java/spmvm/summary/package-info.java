/** Figures over many matrices, for the closing table, the JSON and the report. */
@NullMarked
package spmvm.summary;

import org.jspecify.annotations.NullMarked;
