/** A loop's tree as C, the compiler that builds it, and the folder that keeps what it built. */
@NullMarked
package spmvm.cpu.c;

import org.jspecify.annotations.NullMarked;
