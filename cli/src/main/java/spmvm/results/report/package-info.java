/** The HTML report. Its page, styles and scripts are this package's resources. */
@NullMarked
package spmvm.results.report;

import org.jspecify.annotations.NullMarked;
