/**
 * The CPU back end. Only the classes whose names end in {@code Loop} touch the Vector API, and each prepared kernel
 * runs fresh copies of them: see {@code Loops}.
 */
@NullMarked
package spmvm.cpu;

import org.jspecify.annotations.NullMarked;
