/** Users' kernels. Each runs in a process of its own, so that one that breaks costs only its record. */
@NullMarked
package spmvm.bench.plugin;

import org.jspecify.annotations.NullMarked;
