/** The CPU loops of compressed rows. */
@NullMarked
package spmvm.cpu.crs;

import org.jspecify.annotations.NullMarked;
