/**
 * Turns loop templates into bytecode that calls the Vector API. One template serves every precision, vector width and
 * way of reading x. Its result is a single method, since a vector that crosses a call is allocated on the heap.
 */
@NullMarked
package spmvm.cpu.jit;

import org.jspecify.annotations.NullMarked;
