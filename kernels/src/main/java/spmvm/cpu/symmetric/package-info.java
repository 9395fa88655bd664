/** The format {@code sell-symmetric}: one triangle, as whole diagonals and dense blocks, with each value used twice. */
@NullMarked
package spmvm.cpu.symmetric;

import org.jspecify.annotations.NullMarked;
