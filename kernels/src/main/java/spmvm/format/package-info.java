/** The list of formats, over which the help, sweeps, the tuner and the contract tests iterate. */
@NullMarked
package spmvm.format;

import org.jspecify.annotations.NullMarked;
