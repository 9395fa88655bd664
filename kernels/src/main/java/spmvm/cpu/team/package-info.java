/** Pinned threads, the phases that they run in step, and memory that lies near the thread that first writes it. */
@NullMarked
package spmvm.cpu.team;

import org.jspecify.annotations.NullMarked;
