package spmvm.cpu.product;

import spmvm.cpu.loop.LoopStyle;

/**
 * The forms that a product's loops can take. Trials choose among them.
 *
 * @param widest the style before any choice has changed it
 * @param mayReadAhead whether stretches of x may be read before the loops use them
 */
public record LoopForms(LoopStyle widest, Reading reading, boolean mayReadAhead) {
    /** How the loops read x. */
    public enum Reading {
        IN_ORDER,
        SCATTERED,
        /** Scattered, in a format that suits narrower vectors too. */
        SCATTERED_IN_ANY_WIDTH
    }
}
