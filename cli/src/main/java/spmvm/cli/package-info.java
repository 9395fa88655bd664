/** The commands. They parse, call and print. */
@NullMarked
package spmvm.cli;

import org.jspecify.annotations.NullMarked;
