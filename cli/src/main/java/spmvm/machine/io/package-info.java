/** Files, JSON, processes and the terminal, as the other packages need them. */
@NullMarked
package spmvm.machine.io;

import org.jspecify.annotations.NullMarked;
