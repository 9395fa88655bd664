/** Turns what the user typed after {@code --matrix} into sources. */
@NullMarked
package spmvm.input.sources;

import org.jspecify.annotations.NullMarked;
