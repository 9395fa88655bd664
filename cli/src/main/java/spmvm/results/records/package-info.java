/** The records of a result file. They are data, and depend on nothing that measures or writes them. */
@NullMarked
package spmvm.results.records;

import org.jspecify.annotations.NullMarked;
