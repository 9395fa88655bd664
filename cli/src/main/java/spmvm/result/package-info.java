/** The records of a result file, which are a contract, and the reading and writing of such files. */
@NullMarked
package spmvm.result;

import org.jspecify.annotations.NullMarked;
