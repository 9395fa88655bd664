/** What all CPU formats share: placing their arrays, x and y, and running their products on a team. */
@NullMarked
package spmvm.cpu.product;

import org.jspecify.annotations.NullMarked;
