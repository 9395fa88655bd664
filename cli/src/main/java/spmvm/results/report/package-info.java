/** Renders results: for the terminal, as CSV, Markdown and LaTeX, and as a page whose scripts are this package's resources. */
@NullMarked
package spmvm.results.report;

import org.jspecify.annotations.NullMarked;
