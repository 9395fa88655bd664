/** The one table of options, and the values that a command line or a record gives them. */
@NullMarked
package spmvm.input.option;

import org.jspecify.annotations.NullMarked;
