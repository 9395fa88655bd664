/** Writes a kernel as C and data, for programs that run without spmvm. */
@NullMarked
package spmvm.cpu.export;

import org.jspecify.annotations.NullMarked;
