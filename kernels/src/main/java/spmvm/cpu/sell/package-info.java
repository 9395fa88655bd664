/** The CPU loops of SELL-C-σ and of its relatives ELLPACK, HYB and JDS. */
@NullMarked
package spmvm.cpu.sell;

import org.jspecify.annotations.NullMarked;
