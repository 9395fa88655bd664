/** Tells files apart by their content, and hands each to its reader. */
@NullMarked
package spmvm.input.file;

import org.jspecify.annotations.NullMarked;
