/** The paper's performance model, and a cache simulation. Nothing here is measured. */
@NullMarked
package spmvm.machine.model;

import org.jspecify.annotations.NullMarked;
