/** What the {@code info} and {@code machine} commands find out, as JSON and as text. */
@NullMarked
package spmvm.inspect;

import org.jspecify.annotations.NullMarked;
