/** What the machine is, and what its memory can do. */
@NullMarked
package spmvm.machine.host;

import org.jspecify.annotations.NullMarked;
