package spmvm.input.graph;

import java.util.function.IntPredicate;

/**
 * How the lines of a table are written.
 *
 * @param width the fields of each line
 * @param isComment whether a line that begins with a character is passed over
 */
public record Dialect(char separator, int width, IntPredicate isComment) {
    public static final IntPredicate USUAL_COMMENTS = first -> first == '#' || first == '%' || first == '/';
}
