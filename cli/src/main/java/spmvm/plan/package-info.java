/** What was asked for: the swept options, the back ends and baselines, and the configurations that they make. */
@NullMarked
package spmvm.plan;

import org.jspecify.annotations.NullMarked;
