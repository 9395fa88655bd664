package spmvm.cpu.jit;

import spmvm.kernel.Variant;
import spmvm.matrix.Precision;

/** Turns what was asked for into a loop style. What was left open, the measured costs decide. */
public record StyleChooser(AccessCosts.Source costs) {
    /** Measures when it first needs to, and keeps nothing beyond the process. */
    public static final StyleChooser MEASURING = new StyleChooser(AccessProbe::costs);

    /** Throws {@link spmvm.support.UnavailableException} if the variant cannot run here. */
    public LoopStyle choose(Variant variant, Precision precision) {
        int bits = JvmVectors.HERE.bitsFor(variant);
        boolean gather = variant == Variant.GATHER
                || (variant != Variant.LOADS
                        && bits > 0
                        && JvmVectors.HERE.gather()
                        && costs.of(precision, bits).fastest() == XAccess.GATHER);
        return LoopStyle.of(precision, bits, gather ? XAccess.GATHER : XAccess.LOADS);
    }

    /** How many times as long an entry takes in a vector style as one whose elements of x are consecutive. */
    public double slowdown(LoopStyle style) {
        return costs.of(style.precision(), style.bits()).slowdown(style.access());
    }
}
