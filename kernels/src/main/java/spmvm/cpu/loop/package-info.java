/** What a loop computes: a small typed tree, and the words that templates build it with. A {@link spmvm.cpu.loop.LoopCompiler} says how. */
@NullMarked
package spmvm.cpu.loop;

import org.jspecify.annotations.NullMarked;
