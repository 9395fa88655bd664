/** What the {@code info} and {@code machine} commands find out, as JSON and as text. */
@NullMarked
package spmvm.cli.inspect;

import org.jspecify.annotations.NullMarked;
