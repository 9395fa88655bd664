/** The paper's traffic model, and α from a cache simulation or from timed loads. */
@NullMarked
package spmvm.machine.model;

import org.jspecify.annotations.NullMarked;
