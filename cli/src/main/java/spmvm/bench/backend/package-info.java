/** The back ends, baselines and plug-ins. Each says which options it takes, and knows its own memory and lanes. */
@NullMarked
package spmvm.bench.backend;

import org.jspecify.annotations.NullMarked;
