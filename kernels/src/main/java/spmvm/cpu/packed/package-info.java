/** The format {@code sell-packed}: its encoders, its storage and its loops. */
@NullMarked
package spmvm.cpu.packed;

import org.jspecify.annotations.NullMarked;
