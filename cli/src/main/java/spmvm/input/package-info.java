/** Matrix sources: what {@code --matrix} may name. */
@NullMarked
package spmvm.input;

import org.jspecify.annotations.NullMarked;
