/** Graphs and tables of entries as text: edge lists in their dialects, DIMACS and METIS. */
@NullMarked
package spmvm.input.graph;

import org.jspecify.annotations.NullMarked;
