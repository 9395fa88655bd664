/** The CPU back end as programs use it. The packages below it are its parts, and no API. */
@NullMarked
package spmvm.cpu;

import org.jspecify.annotations.NullMarked;
