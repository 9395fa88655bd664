/** Generated matrices. Every row follows from the seed and its number alone, so any rows can be made on any thread. */
@NullMarked
package spmvm.input.generate;

import org.jspecify.annotations.NullMarked;
