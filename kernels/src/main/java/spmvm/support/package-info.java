/** Helpers that the modules share. Of these, only the exception is meant for other programs. */
@NullMarked
package spmvm.support;

import org.jspecify.annotations.NullMarked;
