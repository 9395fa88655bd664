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
        /** In order, but much of it by scalar code, beside which narrower vectors may be faster. */
        IN_ORDER_BESIDE_SCALARS,
        SCATTERED,
        /** Scattered, in a format that suits narrower vectors too. */
        SCATTERED_IN_ANY_WIDTH;

        boolean isScattered() {
            return this == SCATTERED || this == SCATTERED_IN_ANY_WIDTH;
        }

        boolean allowsNarrowing() {
            return this == IN_ORDER_BESIDE_SCALARS || this == SCATTERED_IN_ANY_WIDTH;
        }
    }

    /** Narrower vectors are worth a trial if at least this share of the entries has its x loaded singly. */
    public static final double NOTABLE_SHARE = 0.2;
}
