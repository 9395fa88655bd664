/** The back ends, baselines and plug-ins, and the configurations that a request makes for them. */
@NullMarked
package spmvm.bench.backend;

import org.jspecify.annotations.NullMarked;
